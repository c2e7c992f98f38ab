using System;
using System.Data;
using System.Linq;

static class Program
{
    static string States(DataTable table) => string.Join(" ", table.Rows.Cast<DataRow>().Select(row => row.RowState));

    static void Main()
    {
        var set = Check.Read<DataSet>("set.xml");
        DataTable orders = set.Tables["Orders"], lines = set.Tables["Order Lines"];
        Check.Equal("My Shop urn:shop", $"{set.DataSetName} {set.Namespace}");
        Check.Equal("Unchanged Modified Deleted Added", States(orders));
        Check.Equal("Unchanged Deleted", States(lines));
        Check.Equal("Id:Int32:Element Note:String:Attribute Secret:Guid:Hidden Grade:Char:Element Due:DateTimeOffset:Element Any:Object:Element",
            string.Join(" ", orders.Columns.Cast<DataColumn>().Select(column => $"{column.ColumnName}:{column.DataType.Name}:{column.ColumnMapping}")));
        Check.Equal("Id", orders.PrimaryKey.Single().ColumnName);
        Check.Equal("new old", $"{orders.Rows[1]["Note"]} {orders.Rows[1]["Note", DataRowVersion.Original]}");
        Check.Equal("late too long", $"{orders.Rows[0].RowError} {orders.Rows[0].GetColumnError("Grade")}");
        Check.Equal<object>(7L, orders.Rows[0]["Any"]);
        Check.Equal<object>(TimeSpan.FromHours(2), ((DateTimeOffset)orders.Rows[0]["Due"]).Offset);
        Check.Equal<object>(new Guid("00000000-0000-0000-0000-000000000009"), orders.Rows[0]["Secret"]);
        Check.Equal<object>(DBNull.Value, orders.Rows[3]["Note"]);
        Check.Equal<object>(" ", orders.Rows[0].GetChildRows("Lines").Single()["Item"]);
        Check.Equal(true, set.Relations["Lines"].Nested);

        orders.Rows[0]["Grade"] = 'B';
        var labels = set.Tables.Add("Labels", "urn:labels");
        labels.Columns.Add("Up", typeof(int)).ColumnMapping = MappingType.Attribute;
        labels.Columns.Add("Text").ColumnMapping = MappingType.SimpleContent;
        labels.Rows.Add(1, "fragile");
        set.Relations.Add("Loose", orders.Columns["Id"], labels.Columns["Up"], false);
        Check.Write("set-back.xml", set);

        var lone = Check.Read<DataTable>("table.xml");
        Check.Equal("Orders Unchanged Modified Deleted Added", $"{lone.TableName} {States(lone)}");
        Check.Write("table-back.xml", lone);
        var typed = Check.Read<DataSet>("typed.xml");
        Check.Equal<object>(5, typed.Tables["Line"].Rows[0].GetParentRow(typed.Relations[0])["Id"]);
    }
}
