//! Long chains and rings of types, which `xs:anyType` and references need to be `Send` and `Sync`.

/// The name of a chain's types, where its last one leads, and the content of one that leads to `$`.
const CHAINS: [(&str, &str, &str); 4] = [
    (
        "Shelf",
        "xs:int",
        "<xs:sequence><xs:element name='next' type='$' minOccurs='0' maxOccurs='unbounded'/>SIZE</xs:sequence>",
    ),
    (
        "Crate",
        "Crate0",
        "<xs:sequence><xs:element name='next' type='$' minOccurs='0'/>SIZE</xs:sequence>",
    ),
    (
        "Fork",
        "Fork0",
        "<xs:choice>SIZE<xs:element name='next' type='$'/></xs:choice>",
    ),
    (
        "Node",
        "Node0",
        "<xs:sequence><xs:element name='next' type='$' minOccurs='0' nillable='true'/></xs:sequence>\
         <xs:attribute ref='ser:Id'/><xs:attribute ref='ser:Ref'/>",
    ),
];

/// How many types a chain has.
const LENGTH: usize = 45;

pub fn types() -> String {
    let mut types = String::from(
        "<xs:import namespace='http://schemas.microsoft.com/2003/10/Serialization/'/>\
         <xs:complexType name='Holder'><xs:sequence><xs:element name='any' type='xs:anyType'/></xs:sequence></xs:complexType>",
    );
    for (name, last, link) in CHAINS {
        for index in 0..LENGTH {
            let next = if index + 1 < LENGTH {
                format!("{name}{}", index + 1)
            } else {
                last.to_owned()
            };
            let content = link
                .replace('$', &next)
                .replace("SIZE", "<xs:element name='size' type='xs:int'/>");
            types += &format!("<xs:complexType name='{name}{index}'>{content}</xs:complexType>");
        }
    }
    types
}
