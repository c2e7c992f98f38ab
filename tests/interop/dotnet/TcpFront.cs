// Secures net.tcp with .NET's own streams, in front of the host at the address given, which has no security.
// `windows` takes the users of NTLM_USER_FILE, and `tls` the certificate in server.pfx and a client whose own is
// named `client`. It runs until its input ends.
using System;
using System.IO;
using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using System.Security.Principal;
using System.Text;
using System.Threading;

static class Front
{
    static string Text(BinaryReader input) => Encoding.UTF8.GetString(input.ReadBytes(input.ReadByte()));

    static void Record(Stream output, byte type, string text)
    {
        output.Write(new[] { type, (byte)text.Length }, 0, 2);
        output.Write(Encoding.ASCII.GetBytes(text), 0, text.Length);
    }

    static Stream Secure(Stream stream, string mode)
    {
        if (mode == "tls")
        {
            var tls = new SslStream(stream, false, (sender, client, chain, errors) => client?.Subject == "CN=client");
            tls.AuthenticateAsServer(new X509Certificate2("server.pfx", ""), true, false);
            return tls;
        }
        var windows = new NegotiateStream(stream);
        windows.AuthenticateAsServer(CredentialCache.DefaultNetworkCredentials, ProtectionLevel.EncryptAndSign, TokenImpersonationLevel.Identification);
        return windows.IsEncrypted && windows.RemoteIdentity.Name.StartsWith("SHOP\\al") ? windows : throw new Exception("another login");
    }

    static void Serve(Stream stream, string mode, Uri host)
    {
        var input = new BinaryReader(stream);
        var start = input.ReadBytes(6);
        Text(input);
        var encoding = input.ReadBytes(2);
        if (input.ReadByte() != 9 || Text(input) != (mode == "tls" ? "application/ssl-tls" : "application/negotiate"))
        {
            Record(stream, 8, "http://schemas.microsoft.com/ws/2006/05/framing/faults/UpgradeInvalid");
            return;
        }
        stream.WriteByte(10);
        var secure = Secure(stream, mode);
        using (var behind = new TcpClient(host.Host, host.Port).GetStream())
        {
            behind.Write(start, 0, 5);
            Record(behind, 2, host.ToString());
            behind.Write(encoding, 0, 2);
            Run(() => behind.CopyTo(secure));
            secure.CopyTo(behind);
        }
    }

    static void Run(Action action) => new Thread(() =>
    {
        try { action(); } catch (Exception error) { Console.Error.WriteLine(error.Message); }
    }) { IsBackground = true }.Start();

    static void Main(string[] args)
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        Run(() =>
        {
            while (true)
            {
                var client = listener.AcceptTcpClient();
                Run(() => { using (client) Serve(client.GetStream(), args[0], new Uri(args[1])); });
            }
        });
        Console.WriteLine($"net.tcp://{listener.LocalEndpoint}/Stable");
        Console.In.ReadToEnd();
    }
}
