// Writes the canonical form that WCF signs, of an element that has the text of text.txt in an attribute too.
using System.IO;
using System.Text;
using System.Xml;

static class Program
{
    static void Main()
    {
        var text = File.ReadAllText("text.txt");
        using (var form = File.Create("form.xml"))
        using (var writer = XmlDictionaryWriter.CreateTextWriter(File.Create("document.xml"), new UTF8Encoding(false)))
        {
            writer.WriteStartElement("root");
            writer.WriteString("");
            writer.StartCanonicalization(form, false, null);
            writer.WriteStartElement("a");
            writer.WriteAttributeString("b", text);
            writer.WriteString(text);
            writer.WriteEndElement();
            writer.EndCanonicalization();
            writer.WriteEndElement();
        }
    }
}
