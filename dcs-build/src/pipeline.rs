//! The stages, in order.

use std::path::{Path, PathBuf};

use typed_arena::Arena;

use crate::diagnostic::{Diagnostic, Diagnostics, Error, Report};
use crate::load::{Arenas, Loaded};
use crate::model::Model;
use crate::schema::Schemas;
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
pub(crate) fn resolve(config: &Config, path: &Path) -> Result<Schemas, Error> {
    let (texts, documents) = (Arena::new(), Arena::new());
    let mut diagnostics = Diagnostics::default();
    model::check_code(config, &mut diagnostics);
    let (loaded, schemas) = read(
        config,
        Path::new(""),
        &[path.into()],
        (&texts, &documents),
        &mut diagnostics,
    );
    diagnostics.stop_on_error(&loaded.sources)?;
    Ok(schemas)
}

/// What the command knows of the schemas when it works on documents.
#[cfg(feature = "cli")]
pub(crate) struct Study {
    pub(crate) schemas: Schemas,
    pub(crate) rules: dcs_rules::Rules,
    /// It has the clients. Their messages are right even if there is a `model_error`.
    pub(crate) model: Model,
    /// Why no code can be generated, if so. The rules hold all the same.
    pub(crate) model_error: Option<Error>,
    /// Each kind of rule that is not checked, with the place of the first.
    pub(crate) unchecked: Vec<String>,
    pub(crate) warnings: Vec<Report>,
}

/// A fault of the rules is an error only under the setting `validation`.
#[cfg(feature = "cli")]
pub(crate) fn study(config: &Config, paths: &[PathBuf]) -> Result<Study, Error> {
    let config: &Config = &config.clone().clients(true);
    on_large_stack(|| {
        let (texts, documents) = (Arena::new(), Arena::new());
        let mut diagnostics = Diagnostics::default();
        diagnostics.is_strict = config.strict;
        model::check_code(config, &mut diagnostics);
        let (loaded, schemas) = read(
            config,
            Path::new(""),
            paths,
            (&texts, &documents),
            &mut diagnostics,
        );
        diagnostics.stop_on_error(&loaded.sources)?;
        let (mut of_model, mut of_rules) = (Diagnostics::default(), Diagnostics::default());
        let (model, rules) =
            model::build_with_rules(&schemas, config, &mut of_model, &mut of_rules);
        if config.validation {
            of_rules.stop_on_error(&loaded.sources)?;
        }
        let placed = |own: &schema::unchecked::Unchecked| {
            format!(
                "{} ({})",
                own.what,
                loaded.sources[own.first.file].place(own.first)
            )
        };
        Ok(Study {
            unchecked: schemas.unchecked.iter().map(placed).collect(),
            model_error: of_model.stop_on_error(&loaded.sources).err(),
            warnings: diagnostics.into_warnings(&loaded.sources),
            schemas,
            rules,
            model,
        })
    })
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

/// Loads and resolves the files, by the version of XSD that they need.
fn read<'a>(
    config: &Config,
    folder: &Path,
    paths: &[PathBuf],
    arenas: Arenas<'a>,
    diagnostics: &mut Diagnostics,
) -> (Loaded<'a>, Schemas) {
    let before: Diagnostics = diagnostics.clone();
    let read_as = |is_1_1: bool, diagnostics: &mut Diagnostics| {
        let loaded = load::load(config, folder, paths, is_1_1, arenas, diagnostics);
        let schemas = schema::resolve(&loaded, config, diagnostics);
        (loaded, schemas)
    };
    let (loaded, schemas) = read_as(config.xsd_1_1 == Some(true), diagnostics);
    if config.xsd_1_1.is_some() {
        return (loaded, schemas);
    }
    // Schemas that can be read as 1.0 stay so, since their conditional parts may give other types.
    let has_failed: bool = diagnostics.error_count() > before.error_count();
    let offers_1_1: bool = loaded.conditional_parts().next().is_some();
    if loaded.declares_1_1()
        || diagnostics.has_met_1_1
        || offers_1_1 && (has_failed || config.prefers_1_1)
    {
        *diagnostics = before;
        return read_as(true, diagnostics);
    }
    if let Some(part) = loaded.conditional_parts().find(|part| part.needs_1_1()) {
        let message = "the parts of the schemas that are for XSD 1.1 are left out";
        diagnostics.warn(Diagnostic::new(
            part.span(),
            message,
            "the setting `xsd_1_1` takes them",
        ));
    }
    (loaded, schemas)
}

fn run(
    config: &Config,
    folder: &Path,
    paths: &[PathBuf],
    mut diagnostics: Diagnostics,
) -> Result<Analysis, Error> {
    let (texts, documents) = (Arena::new(), Arena::new());
    let (loaded, schemas) = read(
        config,
        folder,
        paths,
        (&texts, &documents),
        &mut diagnostics,
    );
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
