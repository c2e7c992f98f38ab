//! One test for each row of the data contract schema reference that says "forbidden" or "ignored".

use dcs_build::{Config, Profile};

use crate::{compile_files, schema, schema_in};

const CAR: &str = "<xs:complexType name='Car'><xs:sequence><xs:element name='year' type='xs:int'/></xs:sequence></xs:complexType>";
/// What the rows refer to.
const OTHERS: &str = "<xs:group name='G'><xs:sequence/></xs:group><xs:attributeGroup name='G'/><xs:element name='e'/>
    <xs:complexType name='Cars'><xs:sequence><xs:element name='Car' type='Car' maxOccurs='unbounded'/></xs:sequence></xs:complexType>";

fn complex(attributes: &str, content: &str) -> String {
    schema(&format!(
        "{CAR}{OTHERS}<xs:complexType name='T' {attributes}>{content}</xs:complexType>"
    ))
}

fn members(content: &str) -> String {
    complex("", &format!("<xs:sequence>{content}</xs:sequence>"))
}

fn derived(attributes: &str, content: &str) -> String {
    complex(
        "",
        &format!("<xs:complexContent {attributes}>{content}</xs:complexContent>"),
    )
}

fn global(attributes: &str) -> String {
    schema(&format!(
        "{CAR}{OTHERS}<xs:element name='Car' {attributes}/>"
    ))
}

fn simple(attributes: &str, content: &str) -> String {
    schema(&format!(
        "<xs:simpleType name='S' {attributes}>{content}</xs:simpleType>"
    ))
}

fn restriction(base: &str, facets: &str) -> String {
    simple(
        "",
        &format!("<xs:restriction base='{base}'>{facets}</xs:restriction>"),
    )
}

fn under(profile: Profile, text: &str) -> Result<String, String> {
    compile_files(
        Config::new().profile(profile),
        &[("a.xsd", text), ("base.xsd", &schema(""))],
        &["a.xsd"],
    )
}

macro_rules! forbidden {
    ($($row:ident: $schema:expr => $words:literal,)*) => {$(
        #[test]
        fn $row() {
            let error = under(Profile::DataContract, &$schema).unwrap_err();
            assert_eq!(error.matches("error: the data contract profile forbids").count(), 1, "{error}");
            assert!(error.lines().next().unwrap().contains($words) && error.contains("`Profile::Full`"), "{error}");
            under(Profile::Full, &$schema).unwrap();
            under(Profile::XmlTypes, &$schema).unwrap();
        }
    )*};
}

macro_rules! accepted {
    ($($row:ident: $schema:expr,)*) => {$(
        #[test]
        fn $row() {
            assert_eq!(under(Profile::DataContract, &$schema).err(), None);
        }
    )*};
}

forbidden! {
    schema_unqualified: schema(CAR).replace("'qualified'", "'unqualified'") => "unqualified",
    schema_reserved_namespace: schema_in("http://schemas.microsoft.com/2003/10/Serialization/", CAR) => "reserved",
    schema_redefine: schema("<xs:redefine schemaLocation='base.xsd'/>") => "xs:redefine",
    type_abstract: complex("abstract='true'", "") => "abstract",
    type_block: complex("block='#all'", "") => "`block`",
    type_mixed: complex("mixed='true'", "") => "mixed",
    simple_content_extension: complex("", "<xs:simpleContent><xs:extension base='xs:int'/></xs:simpleContent>") => "simple content",
    simple_content_restriction: complex("", "<xs:simpleContent><xs:restriction base='xs:int'/></xs:simpleContent>") => "simple content",
    type_group: complex("", "<xs:group ref='G'/>") => "xs:group",
    type_all: complex("", "<xs:all/>") => "xs:all",
    type_choice: complex("", "<xs:choice/>") => "xs:choice",
    type_attribute: complex("", "<xs:attribute name='a'/>") => "attributes",
    type_prohibited_attribute: complex("", "<xs:attribute name='a' use='prohibited'/>") => "attributes",
    type_required_ser_attribute: complex("", "<xs:attribute ref='ser:Id' use='required'/>") => "attributes",
    type_attribute_group: complex("", "<xs:attributeGroup ref='G'/>") => "xs:attributeGroup",
    type_any_attribute: complex("", "<xs:anyAttribute/>") => "xs:anyAttribute",
    sequence_max_occurs: complex("", "<xs:sequence maxOccurs='2'/>") => "exactly once",
    sequence_min_occurs: complex("", "<xs:sequence minOccurs='0'/>") => "exactly once",
    sequence_group: members("<xs:group ref='G'/>") => "xs:group in a sequence",
    sequence_choice: members("<xs:choice/>") => "xs:choice in a sequence",
    sequence_sequence: members("<xs:sequence/>") => "xs:sequence in a sequence",
    sequence_any: members("<xs:any/>") => "xs:any in a sequence",
    member_ref: members("<xs:element ref='e'/>") => "`ref`",
    member_default: members("<xs:element name='a' default='1'/>") => "`default`",
    member_fixed: members("<xs:element name='a' fixed='1'/>") => "`fixed`",
    member_form: members("<xs:element name='a' form='unqualified'/>") => "unqualified",
    item_ref: members("<xs:element ref='e' maxOccurs='unbounded'/>") => "`ref`",
    item_default: members("<xs:element name='a' default='1' maxOccurs='unbounded'/>") => "`default`",
    item_fixed: members("<xs:element name='a' fixed='1' maxOccurs='unbounded'/>") => "`fixed`",
    item_form: members("<xs:element name='a' form='unqualified' maxOccurs='unbounded'/>") => "unqualified",
    member_that_never_occurs: members("<xs:element name='a' minOccurs='0' maxOccurs='0'/>") => "may not occur",
    item_beside_a_member: members("<xs:element name='a' maxOccurs='2'/><xs:element name='b'/>") => "beside other",
    global_abstract: global("type='Car' nillable='true' abstract='true'") => "abstract",
    global_block: global("type='Car' nillable='true' block='#all'") => "`block`",
    global_default: global("type='Car' nillable='true' default='1'") => "`default`",
    global_final: global("type='Car' nillable='true' final='#all'") => "`final`",
    global_fixed: global("type='Car' nillable='true' fixed='1'") => "`fixed`",
    global_substitution_group: global("type='Car' nillable='true' substitutionGroup='e'") => "`substitutionGroup`",
    global_not_nillable: global("type='Car'") => "not nillable",
    global_of_another_type: global("type='xs:int' nillable='true'") => "declared as another",
    simple_union: simple("", "<xs:union memberTypes='xs:int'/>") => "xs:union",
    enumeration_length: restriction("xs:string", "<xs:enumeration value='a'/><xs:length value='1'/>") => "xs:length on an enumeration",
    enumeration_min_length: restriction("xs:string", "<xs:enumeration value='a'/><xs:minLength value='1'/>") => "xs:minLength on an enumeration",
    enumeration_max_length: restriction("xs:string", "<xs:enumeration value='a'/><xs:maxLength value='1'/>") => "xs:maxLength on an enumeration",
    enumeration_white_space: restriction("xs:string", "<xs:enumeration value='a'/><xs:whiteSpace value='collapse'/>") => "xs:whiteSpace on an enumeration",
    enumeration_pattern: restriction("xs:string", "<xs:enumeration value='a'/><xs:pattern value='1'/>") => "xs:pattern on an enumeration",
    enumeration_of_inner_type: simple("", "<xs:restriction><xs:simpleType><xs:restriction base='xs:string'/></xs:simpleType><xs:enumeration value='a'/></xs:restriction>") => "inner type",
    list_item_type: simple("", "<xs:list itemType='xs:int'/>") => "`itemType`",
    list_of_other_items: simple("", "<xs:list><xs:simpleType><xs:restriction base='xs:int'/></xs:simpleType></xs:list>") => "a list of anything but",
    complex_content_mixed: derived("mixed='true'", "<xs:extension base='Car'/>") => "mixed",
    complex_content_restriction: derived("", "<xs:restriction base='Car'/>") => "a restriction of any",
    extension_of_a_collection: derived("", "<xs:extension base='Cars'/>") => "of a collection",
    extension_with_a_choice: derived("", "<xs:extension base='Car'><xs:choice/></xs:extension>") => "xs:choice",
}

accepted! {
    schema_attribute_form_default: schema(CAR).replace("<xs:schema ", "<xs:schema attributeFormDefault='qualified' "),
    schema_block_default: schema(CAR).replace("<xs:schema ", "<xs:schema blockDefault='#all' "),
    schema_final_default: schema(CAR).replace("<xs:schema ", "<xs:schema finalDefault='#all' "),
    schema_id: schema(CAR).replace("<xs:schema ", "<xs:schema id='s' "),
    schema_version: schema(CAR).replace("<xs:schema ", "<xs:schema version='2' "),
    schema_foreign_attribute: schema(CAR).replace("<xs:schema ", "<xs:schema o:note='n' "),
    schema_group: schema("<xs:group name='G'><xs:choice><xs:element name='a'><xs:complexType mixed='true'/></xs:element></xs:choice></xs:group>"),
    schema_attribute_group: schema("<xs:attributeGroup name='G'><xs:attribute name='a'/></xs:attributeGroup>"),
    schema_attribute: schema("<xs:attribute name='a'/>"),
    schema_notation: schema("<xs:notation name='n' public='p'/>"),
    schema_annotation: schema("<xs:annotation><xs:appinfo><o:x/></xs:appinfo></xs:annotation>"),
    schema_include: schema("<xs:include schemaLocation='base.xsd'/>"),
    type_final: complex("final='#all'", ""),
    type_id: complex("id='t'", ""),
    type_false_flags: complex("abstract='false' mixed='false'", ""),
    simple_content_of_any_simple_type: complex("", "<xs:simpleContent><xs:restriction base='xs:anySimpleType'/></xs:simpleContent>"),
    type_ser_attribute: complex("", "<xs:attribute ref='ser:FactoryType'/>"),
    sequence_id: complex("", "<xs:sequence id='s'/>"),
    member_block: members("<xs:element name='a' block='#all'/>"),
    member_id: members("<xs:element name='a' id='a'/>"),
    item_block: members("<xs:element name='a' block='#all' maxOccurs='unbounded'/>"),
    item_id: members("<xs:element name='a' id='a' maxOccurs='unbounded'/>"),
    item_min_occurs: members("<xs:element name='a' minOccurs='3' maxOccurs='5'/>"),
    member_qualified_by_form: schema(&CAR.replace("type=", "form='qualified' type=")).replace(" elementFormDefault='qualified'", ""),
    element_unique: members("<xs:element name='a'><xs:unique name='u'/></xs:element>"),
    element_key: members("<xs:element name='a'><xs:key name='k'/></xs:element>"),
    element_keyref: members("<xs:element name='a'><xs:keyref name='r' refer='k'/></xs:element>"),
    element_xml_element: members("<xs:element name='a'><xs:complexType><xs:sequence><xs:any minOccurs='0' processContents='lax'/></xs:sequence></xs:complexType></xs:element>"),
    serializable: complex("", "<xs:sequence><xs:any minOccurs='0' maxOccurs='unbounded' namespace='##local' processContents='skip'/></xs:sequence><xs:attribute ref='ser:FactoryType'/>"),
    global_id: global("type='Car' nillable='true' id='g'"),
    global_message_wrapper: schema("<xs:element name='GetCar'><xs:complexType><xs:sequence/></xs:complexType></xs:element>"),
    simple_final: simple("final='#all'", "<xs:restriction base='xs:int'/>"),
    simple_id: simple("id='s'", "<xs:restriction base='xs:int'/>"),
    restriction_id: simple("", "<xs:restriction base='xs:int' id='r'/>"),
    restriction_of_inner_type: simple("", "<xs:restriction><xs:simpleType><xs:restriction base='xs:int'/></xs:simpleType></xs:restriction>"),
    restriction_min_exclusive: restriction("xs:int", "<xs:minExclusive value='1'/>"),
    enumeration_min_exclusive: restriction("xs:string", "<xs:enumeration value='a'/><xs:minExclusive value='1'/>"),
    restriction_min_inclusive: restriction("xs:int", "<xs:minInclusive value='1'/>"),
    enumeration_min_inclusive: restriction("xs:string", "<xs:enumeration value='a'/><xs:minInclusive value='1'/>"),
    restriction_max_exclusive: restriction("xs:int", "<xs:maxExclusive value='1'/>"),
    enumeration_max_exclusive: restriction("xs:string", "<xs:enumeration value='a'/><xs:maxExclusive value='1'/>"),
    restriction_max_inclusive: restriction("xs:int", "<xs:maxInclusive value='1'/>"),
    enumeration_max_inclusive: restriction("xs:string", "<xs:enumeration value='a'/><xs:maxInclusive value='1'/>"),
    restriction_total_digits: restriction("xs:int", "<xs:totalDigits value='1'/>"),
    enumeration_total_digits: restriction("xs:string", "<xs:enumeration value='a'/><xs:totalDigits value='1'/>"),
    restriction_fraction_digits: restriction("xs:int", "<xs:fractionDigits value='1'/>"),
    enumeration_fraction_digits: restriction("xs:string", "<xs:enumeration value='a'/><xs:fractionDigits value='1'/>"),
    restriction_length: restriction("xs:int", "<xs:length value='1'/>"),
    restriction_min_length: restriction("xs:int", "<xs:minLength value='1'/>"),
    restriction_max_length: restriction("xs:int", "<xs:maxLength value='1'/>"),
    restriction_enumeration: restriction("xs:int", "<xs:enumeration value='1'/>"),
    restriction_white_space: restriction("xs:int", "<xs:whiteSpace value='collapse'/>"),
    restriction_pattern: restriction("xs:int", "<xs:pattern value='1'/>"),
    enumeration_id: restriction("xs:string", "<xs:enumeration value='a' id='a'/>"),
    enumeration_empty: restriction("xs:string", ""),
    list_id: simple("", "<xs:list id='l'><xs:simpleType><xs:restriction base='xs:string'><xs:enumeration value='a'/></xs:restriction></xs:simpleType></xs:list>"),
    complex_content_id: derived("id='c'", "<xs:extension base='Car'/>"),
    complex_content_restriction_of_any_type: derived("", "<xs:restriction base='xs:anyType'><xs:sequence/></xs:restriction>"),
    extension_id: derived("", "<xs:extension base='Car' id='x'/>"),
}

#[test]
fn an_enumeration_of_numbers_stays_an_enum() {
    let doors = restriction(
        "xs:int",
        "<xs:enumeration value='3'/><xs:enumeration value='5'/>",
    );
    assert!(
        under(Profile::DataContract, &doors)
            .unwrap()
            .contains("pub enum S {")
    );
}
