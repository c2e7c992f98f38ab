// The derived types that choose their XML, as C# classes.
using System.IO;
using System.Xml;
using System.Xml.Schema;
using System.Xml.Serialization;

[XmlType(Namespace = "urn:c")] public class Price { [XmlText] public decimal value; [XmlAttribute] public string currency; }

[XmlRoot(Namespace = "urn:c"), XmlType(Namespace = "urn:c"), XmlInclude(typeof(RushJob))] public class Job
{
    [XmlAttribute] public int id;
    public string title;
    [XmlElement(IsNullable = true)] public int? due;
    [XmlElement("tag")] public string[] tags;
    [XmlElement("wait", typeof(int)), XmlElement("pay", typeof(Price)), XmlElement("say", typeof(string), Form = XmlSchemaForm.Unqualified)]
    public object[] steps;
}

[XmlType(Namespace = "urn:c")] public class RushJob : Job { [XmlAttribute] public int[] days; public Price fee; }

static class Program
{
    static void Main()
    {
        var settings = new XmlReaderSettings { ValidationType = ValidationType.Schema };
        settings.ValidationFlags |= XmlSchemaValidationFlags.ReportValidationWarnings;
        settings.ValidationEventHandler += (_, fault) => { throw fault.Exception; };
        foreach (var file in Directory.GetFiles("schemas")) settings.Schemas.Add(null, XmlReader.Create(File.OpenRead(file)));

        var serializer = new XmlSerializer(typeof(Job));
        var job = (RushJob)serializer.Deserialize(XmlReader.Create(File.OpenRead("job.xml"), settings));
        Check.Equal("7 1,2 a,b Price,hi,3 2.50", $"{job.id} {string.Join(",", job.days)} {string.Join(",", job.tags)} {string.Join(",", job.steps)} {job.fee.value}");
        using (var output = File.Create("job-back.xml")) serializer.Serialize(output, job);
    }
}
