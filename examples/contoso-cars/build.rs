fn main() -> Result<(), dcs_build::Error> {
    let config = dcs_build::Config::new()
        .edition(2)
        .namespace("http://schemas.contoso.com/carSchema", "contoso::cars");
    config.compile(&["schemas/cars.xsd"])?;
    // For examples/.
    config
        .servers(true)
        .file_name("garage.rs")
        .compile(&["schemas/garage.wsdl"])
}
