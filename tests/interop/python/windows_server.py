"""The service of fixtures/depot behind pyspnego's Windows logins. It runs until its input ends.

Its arguments are the scheme that it offers, and for TLS a certificate's name and the hash of its signature.
A parcel's label says who has called, and how many logins and calls the server has seen.
"""

import base64
import hashlib
import http.server
import os
import ssl
import sys
import threading

import spnego
import spnego.channel_bindings
import spnego.exceptions

SCHEME: str = sys.argv[1]
TLS: list[str] = sys.argv[2:]
ENVELOPE: str = '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>%s</s:Body></s:Envelope>'
PARCEL: str = '<GetResponse xmlns="urn:depot"><GetResult><Id>7</Id><Label>%s</Label></GetResult></GetResponse>'
FAULT: str = "<s:Fault><faultcode>s:Client</faultcode><faultstring>It is lost.</faultstring></s:Fault>"
seen: dict[str, int] = {"logins": 0, "calls": 0}


def channel() -> spnego.channel_bindings.GssChannelBindings | None:
    if not TLS:
        return None
    with open(f"{TLS[0]}.pem") as file:
        digest = hashlib.new(TLS[1], ssl.PEM_cert_to_DER_cert(file.read())).digest()
    return spnego.channel_bindings.GssChannelBindings(application_data=b"tls-server-end-point:" + digest)


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    context: spnego.ContextProxy | None = None
    user: str | None = None

    def log_message(self, *_: object) -> None:
        pass

    def answer(self, status: int, body: str, challenge: str = "") -> None:
        self.send_response(status)
        if challenge:
            self.send_header("WWW-Authenticate", challenge)
        self.send_header("Content-Type", "text/xml; charset=utf-8")
        self.send_header("Transfer-Encoding", "chunked")
        self.end_headers()
        self.wfile.write(b"%x\r\n%s\r\n0\r\n\r\n" % (len(body.encode()), body.encode()))

    def is_logged_in(self) -> bool:
        scheme, _, token = self.headers.get("Authorization", "").partition(" ")
        challenge = SCHEME
        if scheme == SCHEME:
            self.context = self.context or spnego.server(protocol=SCHEME.lower(), channel_bindings=channel())
            try:
                answer = self.context.step(base64.b64decode(token))
                if self.context.complete:
                    self.user = self.context.client_principal
                    seen["logins"] += 1
                else:
                    challenge += " " + base64.b64encode(answer).decode()
            except spnego.exceptions.SpnegoError:
                self.context = None
        if not self.user:
            self.answer(401, "Who?", challenge)
        return bool(self.user)

    def do_GET(self) -> None:
        if self.is_logged_in():
            with open(os.environ["WSDL"]) as file:
                self.answer(200, file.read())

    def do_POST(self) -> None:
        request = self.rfile.read(int(self.headers["Content-Length"]))
        if not self.is_logged_in():
            return
        seen["calls"] += 1
        if b">lost<" in request:
            self.answer(500, ENVELOPE % FAULT)
        elif b">hang up<" in request:
            self.close_connection = True
        else:
            self.answer(200, ENVELOPE % PARCEL % f"{self.user} {seen['logins']} {seen['calls']}")
        if b">forget<" in request:
            self.user = self.context = None


server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
if TLS:
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    # The certificate that it shows is not always the one that it binds logins to.
    shown = os.environ.get("SHOWN", TLS[0])
    tls.load_cert_chain(f"{shown}.pem", f"{shown}.key")
    server.socket = tls.wrap_socket(server.socket, server_side=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
print(f"http{'s' if TLS else ''}://127.0.0.1:{server.server_port}/depot", flush=True)
sys.stdin.read()
