// Reads each NAME.bin that Rust wrote, and checks that its value is that of NAME.xml.
using System.IO;
using System.Linq;
using System.Reflection;
using System.Runtime.Serialization;
using System.Xml;

static class Program
{
    static void Main()
    {
        foreach (var file in Directory.GetFiles("docs", "*.bin"))
        {
            var name = Path.GetFileNameWithoutExtension(file).Split('-')[1];
            var serializer = new DataContractSerializer(Assembly.GetExecutingAssembly().GetTypes().Single(type => type.Name == name));
            using (var reader = XmlDictionaryReader.CreateBinaryReader(File.ReadAllBytes(file), XmlDictionaryReaderQuotas.Max))
                Check.Equal(File.ReadAllText(Path.ChangeExtension(file, "xml")), Check.Xml(serializer, serializer.ReadObject(reader)));
        }
    }
}
