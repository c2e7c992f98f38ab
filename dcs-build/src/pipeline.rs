//! The stages, in order.

use std::path::{Path, PathBuf};

use typed_arena::Arena;

use crate::diagnostic::{Diagnostics, Error, Report};
use crate::model::Model;
use crate::{Config, load, model, schema};

/// The stages recurse over the schemas' nesting and chains of types, within documented limits.
const STACK_SIZE: usize = 256 << 20;

/// What a run has come to, before anything is emitted.
pub(crate) struct Analysis {
    pub(crate) model: Model,
    /// Every file and folder that was read.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) warnings: Vec<Report>,
}

/// Everything up to the model, from which emitting cannot fail. `paths` are relative to `folder`.
pub(crate) fn analyze(
    config: &Config,
    folder: &Path,
    paths: &[PathBuf],
) -> Result<Analysis, Error> {
    let mut diagnostics = Diagnostics::default();
    diagnostics.is_strict = config.strict;
    model::check_code(config, &mut diagnostics);
    on_large_stack(|| run(config, folder, paths, diagnostics))
}

/// The first two stages alone, which need a large stack too.
#[cfg(feature = "_diff")]
pub(crate) fn resolve(config: &Config, path: &Path) -> Result<schema::Schemas, Error> {
    let texts = Arena::new();
    let documents = Arena::new();
    let mut diagnostics = Diagnostics::default();
    model::check_code(config, &mut diagnostics);
    let loaded = load::load(
        config,
        Path::new(""),
        &[path.into()],
        (&texts, &documents),
        &mut diagnostics,
    );
    let schemas = schema::resolve(&loaded, config, &mut diagnostics);
    diagnostics.stop_on_error(&loaded.sources)?;
    Ok(schemas)
}

pub(crate) fn on_large_stack<T: Send>(
    stages: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_SIZE)
            .spawn_scoped(scope, stages);
        let thread = thread
            .map_err(|error| Error::plain(format!("can't start the compiler's thread: {error}")))?;
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn run(
    config: &Config,
    folder: &Path,
    paths: &[PathBuf],
    mut diagnostics: Diagnostics,
) -> Result<Analysis, Error> {
    let texts = Arena::new();
    let documents = Arena::new();
    let loaded = load::load(
        config,
        folder,
        paths,
        (&texts, &documents),
        &mut diagnostics,
    );
    let schemas = schema::resolve(&loaded, config, &mut diagnostics);
    diagnostics.stop_on_error(&loaded.sources)?;
    let model = model::build(&schemas, config, &mut diagnostics);
    diagnostics.stop_on_error(&loaded.sources)?;

    let inputs = config.file.iter().cloned().chain(loaded.inputs).collect();
    Ok(Analysis {
        model,
        inputs,
        warnings: diagnostics.into_warnings(&loaded.sources),
    })
}
