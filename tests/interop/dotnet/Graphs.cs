using System.IO;
using System.Runtime.Serialization;
using System.Xml;
using Golden.Graphs;

static class Program
{
    static void CheckCycle(Match match)
    {
        Check.Equal(true, ReferenceEquals(match.Home, match.Away) && ReferenceEquals(match.Home, match.Toss.Team));
        Check.Equal(true, ReferenceEquals(match.Toss, match.Home.Players[0]));
        Check.Equal("Al", match.Toss.Name);
    }

    static void Main()
    {
        CheckCycle(Check.ReadExact<Match>("cycle.xml"));
        var preserving = new DataContractSerializerSettings { PreserveObjectReferences = true };
        CheckCycle(Check.ReadExact<Match>("preserved.xml", new DataContractSerializer(typeof(Match), preserving)));
        using (var reader = XmlDictionaryReader.CreateBinaryReader(File.ReadAllBytes("cycle.bin"), XmlDictionaryReaderQuotas.Max))
            CheckCycle((Match)new DataContractSerializer(typeof(Match)).ReadObject(reader));
    }
}
