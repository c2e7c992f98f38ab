// Times .NET as timing.rs times Rust.
using System;
using System.Diagnostics;

static class Timing
{
    // For each line "read" or "write" of the input, prints the MB/s of a spell of that.
    public static void Serve(int bytes, Action read, Action write)
    {
        for (string action; (action = Console.ReadLine()) != null;) Console.WriteLine(Spell(bytes, action == "read" ? read : write));
    }

    static double Spell(int bytes, Action run)
    {
        var clock = Stopwatch.StartNew();
        var runs = 0.0;
        for (; clock.ElapsedMilliseconds < 100; runs++) run();
        return bytes * runs / 1e6 / clock.Elapsed.TotalSeconds;
    }
}
