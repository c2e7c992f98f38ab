// Reads the rpc/encoded request in NAME.xml as ASMX does, and writes its value back as the reply NAME.reply.xml.
using System;
using System.Xml;
using System.Xml.Serialization;

[SoapType(Namespace = "urn:library"), SoapInclude(typeof(Atlas))]
public class Book { public string title; public int pages; public string note; public Book sequel; }

[SoapType(Namespace = "urn:library")]
public class Atlas : Book { public int maps; }

[SoapType(Namespace = "urn:library")]
public class Member { public string name; public Member sponsor; }

static class Encoded {
    const string Soap12 = "http://www.w3.org/2003/05/soap-envelope";

    static XmlSerializer Serializer(string wrapper, string part, Type type) {
        var members = new[] { new XmlReflectionMember { MemberName = part, MemberType = type } };
        var mapping = new SoapReflectionImporter().ImportMembersMapping(wrapper, "urn:library", members, true, true, false);
        return XmlSerializer.FromMappings(new XmlMapping[] { mapping })[0];
    }

    static void Answer(string name) {
        using (var reader = XmlReader.Create(name + ".xml"))
        using (var writer = XmlWriter.Create(name + ".reply.xml")) {
            reader.MoveToContent();
            string soap = reader.NamespaceURI;
            string style = soap == Soap12 ? "http://www.w3.org/2003/05/soap-encoding" : null;
            reader.ReadToDescendant("Body", soap);
            reader.Read();
            string operation = reader.LocalName;
            Type type = operation == "Shelve" ? typeof(Book[]) : operation == "Stack" ? typeof(string[][]) : typeof(Member);
            object values = Serializer(operation, "value", type).Deserialize(reader, style);
            writer.WriteStartElement("soap", "Envelope", soap);
            writer.WriteStartElement("soap", "Body", soap);
            Serializer(operation + "Response", operation + "Result", type).Serialize(writer, values, null, style);
        }
    }

    static void Main(string[] names) {
        foreach (string name in names) Answer(name);
    }
}
