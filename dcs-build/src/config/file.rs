//! `dcs.toml`.

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Config, Profile};
use crate::config::Edition;
use crate::diagnostic::{Diagnostic, Diagnostics, Error, Source, Span, nearest};

type Value<'a> = Spanned<DeValue<'a>>;

/// The kind of value that a key takes, and the method that it goes to.
enum Setting {
    Switch(fn(Config, bool) -> Config),
    Number(fn(Config, usize) -> Config),
    Text(fn(Config, String) -> Config),
    /// A list of texts.
    Each(fn(Config, String) -> Config),
    /// A table whose values are texts, or lists of texts.
    Table(fn(Config, String, String) -> Config),
    Edition,
    Profile,
    ClrTypes,
}

const SETTINGS: &[(&str, Setting)] = &[
    ("edition", Setting::Edition),
    ("namespaces", Setting::Table(Config::namespace)),
    ("out_dir", Setting::Text(Config::out_dir)),
    ("file_name", Setting::Text(Config::file_name)),
    ("profile", Setting::Profile),
    ("any_root", Setting::Switch(Config::any_root)),
    ("clients", Setting::Switch(Config::clients)),
    ("servers", Setting::Switch(Config::servers)),
    ("only", Setting::Each(|config, name| config.only([name]))),
    ("big_numbers", Setting::Each(Config::big_numbers)),
    ("extern_types", Setting::Table(Config::extern_type)),
    (
        "extern_namespaces",
        Setting::Table(Config::extern_namespace),
    ),
    ("derive", Setting::Each(Config::derive)),
    ("type_attributes", Setting::Table(Config::type_attribute)),
    ("rename", Setting::Table(Config::rename)),
    ("extension_data", Setting::Switch(Config::extension_data)),
    ("non_null_items", Setting::Switch(Config::non_null_items)),
    (
        "absent_as_default",
        Setting::Switch(Config::absent_as_default),
    ),
    ("open_enums", Setting::Switch(Config::open_enums)),
    ("typed_dates", Setting::Switch(Config::typed_dates)),
    ("raw_data_sets", Setting::Switch(Config::raw_data_sets)),
    ("raw_namespaces", Setting::Each(Config::raw_namespace)),
    ("strict", Setting::Switch(Config::strict)),
    ("validation", Setting::Switch(Config::validation)),
    ("xsd_1_1", Setting::Switch(Config::xsd_1_1)),
    ("serde", Setting::Switch(Config::serde)),
    ("shared", Setting::Each(Config::shared)),
    ("clr_types", Setting::ClrTypes),
    ("clr_assembly", Setting::Text(Config::clr_assembly)),
    ("max_nesting", Setting::Number(Config::max_nesting)),
    (
        "max_include_depth",
        Setting::Number(Config::max_include_depth),
    ),
    ("max_expansion", Setting::Number(Config::max_expansion)),
];

impl Config {
    /// Reads the settings from a `dcs.toml`. An unknown key is an error.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let unreadable =
            |reason: String| Error::plain(format!("can't read {}: {reason}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| unreadable(error.to_string()))?;
        let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
        if is_malformed {
            return Err(unreadable("it is not UTF-8".into()));
        }
        let mut diagnostics = Diagnostics::default();
        let mut config = Self {
            file: Some(path.to_owned()),
            ..Self::new()
        };
        match DeTable::parse(&text) {
            Ok(table) => {
                for (key, value) in table.get_ref() {
                    match apply(
                        config.clone(),
                        Span::new(0, key.span()),
                        key.get_ref(),
                        value,
                    ) {
                        Ok(changed) => config = changed,
                        Err(error) => diagnostics.push(error),
                    }
                }
            }
            Err(error) => diagnostics.error(
                Span::new(0, error.span().unwrap_or(0..0)),
                error.message(),
                "the file must be TOML",
            ),
        }
        diagnostics.stop_on_error(&[Source {
            path: path.to_owned(),
            text: &text,
            argument: None,
        }])?;
        config.out_dir = config
            .out_dir
            .map(|folder| path.with_file_name("").join(folder));
        Ok(config)
    }

    /// The settings of the `dcs.toml` in `folder`, or the defaults if it has none.
    pub(crate) fn from_folder(folder: &Path) -> Result<Self, Error> {
        let file = folder.join("dcs.toml");
        if file.exists() {
            Self::from_file(file)
        } else {
            Ok(Self::new())
        }
    }
}

fn apply(
    config: Config,
    key_span: Span,
    key: &str,
    value: &Value<'_>,
) -> Result<Config, Diagnostic> {
    let Some((_, setting)) = SETTINGS.iter().find(|(name, _)| *name == key) else {
        let names = SETTINGS.iter().map(|(name, _)| *name);
        let hint = nearest(key, names.clone())
            .unwrap_or_else(|| format!("the keys are {}", names.collect::<Vec<_>>().join(", ")));
        return Err(Diagnostic::new(
            key_span,
            format!("unknown key `{key}`"),
            hint,
        ));
    };
    match setting {
        Setting::Switch(set) => Ok(set(
            config,
            value
                .get_ref()
                .as_bool()
                .ok_or_else(|| wrong(value, "`true` or `false`"))?,
        )),
        Setting::Number(set) => {
            let number = value
                .get_ref()
                .as_integer()
                .and_then(|number| usize::from_str_radix(number.as_str(), number.radix()).ok());
            Ok(set(
                config,
                number.ok_or_else(|| wrong(value, "a whole number"))?,
            ))
        }
        Setting::Text(set) => Ok(set(config, text(value)?)),
        Setting::Each(add) => Ok(texts(value)?.into_iter().fold(config, add)),
        Setting::Table(add) => {
            let table = value
                .get_ref()
                .as_table()
                .ok_or_else(|| wrong(value, "a table"))?;
            table.iter().try_fold(config, |config, (key, value)| {
                Ok(texts(value)?.into_iter().fold(config, |config, text| {
                    add(config, key.get_ref().to_string(), text)
                }))
            })
        }
        Setting::ClrTypes => {
            let table = value
                .get_ref()
                .as_table()
                .ok_or_else(|| wrong(value, "a table"))?;
            table
                .iter()
                .try_fold(config, |config, (name, value)| match &texts(value)?[..] {
                    [clr_type, assembly] => {
                        Ok(config.clr_type(name.get_ref().as_ref(), clr_type, assembly))
                    }
                    _ => Err(wrong(value, "a list of the CLR type and its assembly")),
                })
        }
        Setting::Edition => {
            let number = value
                .get_ref()
                .as_integer()
                .and_then(|number| number.as_str().parse().ok());
            let known: Option<u32> = number.filter(|number| (1..=Edition::LATEST).contains(number));
            Ok(config.edition(known.ok_or_else(|| wrong(value, "the number 1 or 2"))?))
        }
        Setting::Profile => match text(value)?.as_str() {
            "full" => Ok(config.profile(Profile::Full)),
            "data-contract" => Ok(config.profile(Profile::DataContract)),
            "xml-types" => Ok(config.profile(Profile::XmlTypes)),
            _ => Err(wrong(value, r#""full", "data-contract" or "xml-types""#)),
        },
    }
}

fn text(value: &Value<'_>) -> Result<String, Diagnostic> {
    value
        .get_ref()
        .as_str()
        .map(str::to_owned)
        .ok_or_else(|| wrong(value, "a string"))
}

fn texts(value: &Value<'_>) -> Result<Vec<String>, Diagnostic> {
    match value.get_ref().as_array() {
        Some(items) => items.iter().map(text).collect(),
        None => text(value).map(|text| vec![text]),
    }
}

fn wrong(value: &Value<'_>, expected: &str) -> Diagnostic {
    Diagnostic::new(
        Span::new(0, value.span()),
        format!("this {} doesn't fit its key", value.get_ref().type_str()),
        format!("give {expected}"),
    )
}
