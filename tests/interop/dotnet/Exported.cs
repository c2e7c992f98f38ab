// Reads Rust's documents with the classes that were imported from Rust's schemas.
using Golden.Collections;
using Golden.Enums;
using Golden.Inheritance;

static class Exported
{
    static void Main()
    {
        var pages = Check.ReadExact<Pages>("pages.xml");
        Check.Equal("nut", pages.OfItems.Items[0].Name);
        Check.Equal(9, pages.OfItems.Total);
        Check.Equal("Lima", Check.ReadExact<Capitals>("capitals.xml")["PE"]);

        var holder = Check.ReadExact<Holder>("holder.xml");
        Check.Equal(4, (int)holder.Counted);
        Check.Equal(-5000000000, (long)holder.Wide);
        Check.Equal(66, (int)holder.Auth);

        var envelope = Check.ReadExact<Envelope>("envelope.xml");
        Check.Equal(1.5, ((Circle)envelope.Shape).Radius);
        Check.Equal("Guest", envelope.Sender.GetType().Name);
    }
}
