// Reads the set of DataSets.cs after Rust has added a column, and so has written the schema itself.
using System.Data;

static class Program
{
    static void Main()
    {
        var set = Check.Read<DataSet>("set-again.xml");
        var labels = set.Tables["Labels"];
        Check.Equal("urn:labels fragile 1 Extra", $"{labels.Namespace} {labels.Rows[0]["Text"]} {labels.Rows[0].GetParentRow("Loose")["Id"]} {labels.Columns["Extra"]}");
    }
}
