// Values that .NET 8 writes and reads back. Each root is one kind of fault.
//   run-cs --net8 Record.cs Filler.cs odd-tables.cs -- odd-tables 1 0 schema
using System;
using System.Data;
using System.Runtime.Serialization;

namespace Edge
{
    [DataContract] public class Unenforced { [DataMember] public DataSet Data; }
    [DataContract] public class Namesakes { [DataMember] public DataSet Data; }
}

static class Samples
{
    static DataSet One(Type type, object cell)
    {
        var set = new DataSet("Set");
        set.Tables.Add("Row").Columns.Add("Cell", type);
        set.Tables[0].Rows.Add(cell);
        return set;
    }

    public static object[] All()
    {
        var unenforced = One(typeof(string), "too long");
        unenforced.EnforceConstraints = false;
        unenforced.Tables[0].Columns[0].MaxLength = 3;

        var namesakes = new DataSet("Set");
        foreach (var space in new[] { "urn:north", "urn:south" })
        {
            var table = namesakes.Tables.Add("Stock", space);
            table.Columns.Add("Count", typeof(int));
            table.Rows.Add(1);
        }

        return new object[] { new Edge.Unenforced { Data = unenforced }, new Edge.Namesakes { Data = namesakes } };
    }
}
