// With no argument, writes some unusual DataSets. With one, checks that each NAME.again.xml, to
// whose tables Rust has added a column, has the cells, keys and relations of NAME.xml.
using System;
using System.Data;
using System.IO;
using System.Linq;

static class Program
{
    static DataTable Table(DataSet set, string name, string space, params object[] row)
    {
        var table = set.Tables.Add(name, space);
        table.Columns.Add("Id", typeof(int));
        table.Columns.Add("Up", typeof(int));
        table.Rows.Add(row);
        return table;
    }

    static void Write()
    {
        foreach (var isConstraint in new[] { true, false })
        {
            var namesakes = new DataSet("Set");
            DataTable north = Table(namesakes, "Stock", "urn:north", 1), south = Table(namesakes, "Stock", "urn:south", 2);
            south.PrimaryKey = new[] { south.Columns["Id"] };
            namesakes.Relations.Add("R", south.Columns["Id"], Table(namesakes, "Part", "", 3, 2).Columns["Up"], isConstraint);
            Check.Write($"namesakes-{isConstraint}.xml", namesakes);
        }

        var columns = new DataSet("Set") { Namespace = "urn:set" };
        var table = Table(columns, "Row", "urn:set", 1, 2);
        table.Columns["Id"].Namespace = "urn:cells";
        table.Columns["Up"].ColumnMapping = MappingType.Attribute;
        table.Columns["Up"].Namespace = "urn:marks";
        table.PrimaryKey = new[] { table.Columns["Id"] };
        Check.Write("columns.xml", columns);

        var inferred = new DataSet();
        inferred.ReadXml(new StringReader("<r><a><x k='1'><y v='1'/></x><a><x k='3'/></a></a><b><x k='2'/><y v='2'/></b></r>"));
        Check.Write("inferred.xml", inferred);
    }

    static string Show(DataSet set)
    {
        Func<DataTable, string> name = table => $"{{{table.Namespace}}}{table.TableName}";
        var cells = from DataTable table in set.Tables
                    from DataColumn column in table.Columns
                    where column.ColumnName != "New"
                    select $"{name(table)} {{{column.Namespace}}}{column} {table.PrimaryKey.Contains(column)} "
                        + string.Join(",", table.Rows.Cast<DataRow>().Select(row => row[column]));
        var relations = from DataRelation relation in set.Relations
                        select $"{relation} {name(relation.ParentTable)} {name(relation.ChildTable)} {relation.Nested}";
        return string.Join("\n", cells.Concat(relations).OrderBy(line => line, StringComparer.Ordinal));
    }

    static void Main(string[] args)
    {
        if (args.Length == 0) Write();
        foreach (var name in args)
        {
            Console.WriteLine(name);
            Check.Equal(Show(Check.Read<DataSet>(name + ".xml")), Show(Check.Read<DataSet>(name + ".again.xml")));
        }
    }
}
