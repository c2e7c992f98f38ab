fn main() -> Result<(), dcs_build::Error> {
    dcs_build::Config::new().namespace("*", "").compile(&["schemas"])
}
