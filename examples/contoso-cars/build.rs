fn main() -> Result<(), dcs_build::Error> {
    dcs_build::Config::new()
        .namespace("http://schemas.contoso.com/carSchema", "contoso::cars")
        .compile(&["schemas/cars.xsd"])
}
