// Reads a request with WCF's reader of MTOM, and writes its envelope again with WCF's writer.
using System.IO;
using System.Text;
using System.Xml;

static class Program
{
    static void Main()
    {
        var type = File.ReadAllText("request.type");
        var reader = XmlDictionaryReader.CreateMtomReader(File.OpenRead("request"), new[] { Encoding.UTF8 }, type, XmlDictionaryReaderQuotas.Max);
        using (var output = File.Create("reply"))
        using (var writer = XmlDictionaryWriter.CreateMtomWriter(output, Encoding.UTF8, int.MaxValue, "text/xml", "uuid:b", "http://tempuri.org/0", false, false))
        {
            var envelope = new XmlDocument();
            envelope.Load(reader);
            Copy(envelope.DocumentElement, writer);
        }
    }

    static void Copy(XmlNode element, XmlWriter writer)
    {
        writer.WriteStartElement(element.Prefix, element.LocalName, element.NamespaceURI);
        if (element.LocalName == "page")
        {
            var bytes = System.Convert.FromBase64String(element.InnerText);
            writer.WriteBase64(bytes, 0, bytes.Length);
        }
        else if (element.LocalName == "name") writer.WriteString(element.InnerText);
        else foreach (XmlNode child in element.ChildNodes) Copy(child, writer);
        writer.WriteEndElement();
    }
}
