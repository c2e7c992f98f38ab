// The cases of Calls.cs for sessions, conversations, callbacks and net.tcp.
using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Linq;
using System.ServiceModel;
using System.Threading;
using System.Threading.Tasks;

static partial class Calls
{
    static readonly string[] WithSessions = { "tcp", "tcp-mixed-user", "ws-mixed-user-conversation" };

    static void Close(object channel) => ((ICommunicationObject)channel).Close();

    [CallbackBehavior(ConcurrencyMode = ConcurrencyMode.Multiple)]
    class Listener : IListener
    {
        readonly BlockingCollection<string> heard = new();
        public IRadio Radio;

        public string Heard(int count) => string.Join(",", Enumerable.Range(0, count).Select(_ => heard.TryTake(out var news, 20000) ? news : "nothing").Order());
        public void Hear(string news) => heard.Add(news);

        public Task<string> Ask(string question) => question switch
        {
            "fail" => throw new FaultException("No."),
            "call" => Task.Run(() => $"tuned {Radio.Tune(0)}"),
            _ => Task.FromResult(question + "!"),
        };
    }

    static readonly Dictionary<string, Action> InSessions = new()
    {
        ["sessions"] = () =>
        {
            foreach (var name in WithSessions)
            {
                ITally Start(int from) => With(Open<ITally>(name, "tally/" + name), tally => tally.Start(from));
                Case($"{name}: two proxies", "11 21 12 12 21", () =>
                {
                    var (a, b) = (Start(10), Start(20));
                    var counts = $"{a.Next()} {b.Next()} {a.Next()} {a.Finish()} {b.Finish()}";
                    Close(a);
                    Close(b);
                    return counts;
                });
                Case($"{name}: calls at once", "101,102,103,104", () =>
                {
                    var tally = Start(100);
                    var counts = string.Join(",", Enumerable.Range(0, 4).AsParallel().Select(_ => tally.Next()).ToArray().Order());
                    Close(tally);
                    return counts;
                });
                Case($"{name}: one proxy after another", 20, () => Enumerable.Range(0, 20).Count(from => With(Start(from), Close) != null));
            }
        },
        ["renewals"] = () =>
        {
            // The keys of this service are good for four seconds. With a certificate, this client fails in signing its own renewal.
            foreach (var name in new[] { "tcp-mixed-user", "ws-mixed-user-conversation", "ws2007-mixed-user-conversation" })
                Case(name, 12, () =>
                {
                    var tally = Open<ITally>(name, "brief/" + name);
                    tally.Start(0);
                    var last = Enumerable.Range(0, 12).Select(_ => { Thread.Sleep(400); return tally.Next(); }).ToArray().Last();
                    Close(tally);
                    return last;
                });
        },
        ["callbacks"] = () =>
        {
            foreach (var name in new[] { "tcp", "tcp-mixed-user" })
            {
                var listener = new Listener();
                var radio = listener.Radio = Open<IRadio>(name, "radio/" + name, listener: listener);
                Case($"{name}: during a call", "2 news 0,news 1", () => $"{radio.Tune(2)} {listener.Heard(2)}");
                Case($"{name}: between calls", "later", () => { radio.Subscribe(); return listener.Heard(1); });
                Case($"{name}: with an answer", "q!", () => radio.Quiz("q").Result);
                Case($"{name}: with a fault", "Fault", () => radio.Quiz("fail").Result);
                Case($"{name}: with a call inside", "tuned 0", () => radio.Quiz("call").Result);
                Case($"{name}: closing", "done", () => Close(radio));
            }
        },
        ["refusals-over-net-tcp"] = () =>
        {
            Case("no such endpoint", "EndpointNotFoundException", () => Open("tcp", "harbor/nowhere").Rest());
            Case("streamed to buffered", "ProtocolException", () => Open("tcp-streamed", "harbor/tcp").Rest());
            Case("text to binary", "ProtocolException", () => Open("tcp-text", "harbor/tcp").Rest());
            Case("TLS that is not wanted", "ProtocolException", () => Open("tcp-tls", "harbor/tcp").Rest());
            Case("no TLS", "ProtocolException", () => Open("tcp", "harbor/tcp-tls").Rest());
            Case("no login", "Fault Sender/InvalidSecurity", () => Open("tcp-tls", "harbor/tcp-mixed-user").Rest());
            foreach (var name in new[] { "tcp-mixed-user", "ws-mixed-user-conversation" })
                Case($"{name}: wrong password", "MessageSecurityException with a fault", () => Open(name, password: "no").Rest());
            Case("too large", "QuotaExceededException", () =>
            {
                try { return Open("tcp", "small/tcp").Bytes(Pattern(5 << 20)); }
                catch (CommunicationException error) when (error.InnerException != null) { return error.InnerException.GetType().Name; }
            });
            Case("too large and streamed", "CommunicationException", () => Open("tcp-streamed", "small/tcp-streamed").Bytes(Pattern(5 << 20)));
        },
    };
}
