// Times XmlSerializer on the document given, with the classes that are compiled beside this file.
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;
using System.Xml;
using System.Xml.Serialization;

static class Case
{
    static void Main(string[] args)
    {
        var bytes = File.ReadAllBytes(args[0]);
        var root = System.Xml.Linq.XDocument.Load(args[0]).Root.Name;
        var type = typeof(Case).Assembly.GetTypes().First(own => own.GetCustomAttributes<XmlRootAttribute>(false).Any(attribute =>
            (attribute.ElementName == "" ? own.Name : attribute.ElementName) == root.LocalName && (attribute.Namespace ?? "") == root.NamespaceName));
        var serializer = new XmlSerializer(type);
        System.Func<object> read = () => { using (var reader = XmlReader.Create(new MemoryStream(bytes))) return serializer.Deserialize(reader); };
        var value = read();
        var output = new MemoryStream(bytes.Length);
        var plain = new XmlWriterSettings { Encoding = new UTF8Encoding(false), OmitXmlDeclaration = true };
        Timing.Serve(bytes.Length, () => read(), () => {
            output.Position = 0;
            using (var writer = XmlWriter.Create(output, plain)) serializer.Serialize(writer, value);
        });
    }
}
