static class Program { static void Main() { System.Console.WriteLine(".NET " + System.Environment.Version); } }
