// Count of fixtures/stable behind WSS4J, which takes requests that client.pem has signed. It runs until its input ends.
// The result is how many elements were signed. The kind that is asked for may say how to spoil the reply.
import com.sun.net.httpserver.*;
import java.io.*;
import java.net.InetSocketAddress;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.*;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.stream.StreamResult;
import org.apache.ws.security.*;
import org.apache.ws.security.components.crypto.Merlin;
import org.apache.ws.security.message.*;
import org.w3c.dom.Document;

public class SignedStable {
    static final String ADDRESSING = "http://www.w3.org/2005/08/addressing";

    static Merlin keys(String name) throws Exception {
        var keys = new Merlin();
        keys.setKeyStore(KeyStore.getInstance(new File(name + ".pfx"), "secret".toCharArray()));
        return keys;
    }

    static Merlin trusted() throws Exception {
        var store = KeyStore.getInstance("JKS");
        store.load(null, null);
        store.setCertificateEntry("client", CertificateFactory.getInstance("X.509").generateCertificate(new FileInputStream("client.pem")));
        var keys = new Merlin();
        keys.setKeyStore(store);
        return keys;
    }

    static Document parse(InputStream input) throws Exception {
        return DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder().parse(input);
    }

    static String text(Document document, String name) {
        var found = document.getElementsByTagNameNS("*", name);
        return found.getLength() == 0 ? null : found.item(0).getTextContent();
    }

    static String sign(String envelope, String kind, boolean isRelated) throws Exception {
        var document = parse(new ByteArrayInputStream(envelope.getBytes()));
        var header = new WSSecHeader();
        header.insertSecurityHeader(document);
        new WSSecTimestamp().build(document, header);
        var parts = new ArrayList<>(List.of(
            new WSEncryptionPart("Body", document.getDocumentElement().getNamespaceURI(), ""),
            new WSEncryptionPart("Timestamp", WSConstants.WSU_NS, "")));
        if (isRelated) parts.add(new WSEncryptionPart("RelatesTo", ADDRESSING, ""));
        var signer = kind.equals("stranger") ? "other" : "server";
        var signature = new WSSecSignature();
        signature.setUserInfo(signer, "secret");
        signature.setKeyIdentifierType(switch (kind) {
            case "issuer" -> WSConstants.ISSUER_SERIAL;
            case "thumbprint" -> WSConstants.THUMBPRINT_IDENTIFIER;
            case "identifier" -> WSConstants.SKI_KEY_IDENTIFIER;
            default -> WSConstants.BST_DIRECT_REFERENCE;
        });
        signature.setParts(parts);
        if (!kind.equals("sha1")) {
            signature.setSignatureAlgorithm("http://www.w3.org/2001/04/xmldsig-more#rsa-sha256");
            signature.setDigestAlgo("http://www.w3.org/2001/04/xmlenc#sha256");
        }
        signature.build(document, keys(signer), header);
        var text = new StringWriter();
        TransformerFactory.newDefaultInstance().newTransformer().transform(new DOMSource(document), new StreamResult(text));
        return text.toString();
    }

    static String answer(Document request) throws Exception {
        var id = text(request, "MessageID");
        var start = "<s:Envelope xmlns:s='" + request.getDocumentElement().getNamespaceURI() + "'><s:Header>"
            + (id == null ? "" : "<RelatesTo xmlns='" + ADDRESSING + "'>" + id + "</RelatesTo>") + "</s:Header><s:Body>";
        var end = "</s:Body></s:Envelope>";
        var fault = start + "<s:Fault><faultcode>s:Client</faultcode><faultstring>%s</faultstring></s:Fault>" + end;
        var signed = new ArrayList<Object>();
        try {
            for (var result : new WSSecurityEngine().processSecurityHeader(request, null, null, trusted())) {
                if (result.get(WSSecurityEngineResult.TAG_DATA_REF_URIS) instanceof List<?> references) signed.addAll(references);
            }
        } catch (WSSecurityException error) {
            return String.format(fault, "Who? " + error.getMessage());
        }
        var kind = text(request, "kind");
        var reply = kind.equals("fault")
            ? String.format(fault, "We keep none.")
            : start + "<CountResponse xmlns='urn:stable'><CountResult>" + signed.size() + "</CountResult></CountResponse>" + end;
        if (kind.equals("unsigned")) return reply;
        reply = sign(reply, kind, id != null);
        return kind.equals("altered") ? reply.replace("<CountResult>", "<CountResult>1") : reply;
    }

    public static void main(String[] arguments) throws Exception {
        WSSConfig.init();
        var server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                var reply = answer(parse(exchange.getRequestBody()));
                exchange.getResponseHeaders().add("Content-Type", "text/xml; charset=utf-8");
                exchange.sendResponseHeaders(reply.contains("faultcode") ? 500 : 200, 0);
                exchange.getResponseBody().write(reply.getBytes());
            } catch (Throwable error) {
                error.printStackTrace();
            }
        });
        server.start();
        System.out.println("http://127.0.0.1:" + server.getAddress().getPort() + "/");
        System.in.readAllBytes();
        System.exit(0);
    }
}
