use dcs_build::Config;

use crate::compile;

#[test]
fn data_contracts() {
    let code = compile(
        Config::new().namespace("urn:t", "shop"),
        "<xs:complexType name='Order'>
           <xs:annotation><xs:documentation>One *order*.</xs:documentation></xs:annotation>
           <xs:sequence>
             <xs:element name='Id' type='ser:guid'/>
             <xs:element name='Lines' type='ArrayOfint' minOccurs='0' nillable='true'/>
             <xs:element name='Status' type='Status' minOccurs='0'/>
           </xs:sequence>
         </xs:complexType>
         <xs:complexType name='RushOrder'><xs:complexContent><xs:extension base='Order'/></xs:complexContent></xs:complexType>
         <xs:complexType name='ArrayOfint'>
           <xs:sequence><xs:element name='int' type='xs:int' minOccurs='0' maxOccurs='unbounded'/></xs:sequence>
         </xs:complexType>
         <xs:simpleType name='Status'>
           <xs:restriction base='xs:string'><xs:enumeration value='Placed'/><xs:enumeration value='Paid'/></xs:restriction>
         </xs:simpleType>",
    );
    insta::assert_snapshot!(code.unwrap());
}

#[test]
fn attributes_and_choices() {
    let code = compile(
        Config::new().namespace("urn:t", "shop"),
        "<xs:element name='payment'>
           <xs:complexType>
             <xs:choice><xs:element name='card' type='xs:string'/><xs:element name='cash' type='xs:decimal'/></xs:choice>
             <xs:attribute name='currency' type='xs:string' default='EUR'/>
           </xs:complexType>
         </xs:element>",
    );
    insta::assert_snapshot!(code.unwrap());
}

#[test]
fn the_benchmark_workload_stays_short() {
    let code = Config::new().generate(&["../tests/bench/schemas"]).unwrap();
    assert!(code.lines().count() < 700, "{} lines", code.lines().count());
}
