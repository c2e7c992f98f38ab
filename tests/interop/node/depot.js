// The service of fixtures/depot on node-soap. It prints its address, and runs until its input ends.
//   node depot.js WSDL MODE, in a folder that has the certificates.
// Its reply's label says who it has found the caller to be.
const { constants } = require('crypto');
const fs = require('fs');
const http = require('http');
const https = require('https');
const soap = require('soap');
const { passwordDigest } = require('soap/lib/utils');

const [wsdl, mode] = process.argv.slice(2);
const tls = (more) => ({ key: fs.readFileSync('server.key'), cert: fs.readFileSync('server.pem'), ca: fs.readFileSync('root.pem'), ...more });
const makeServer = {
  token: () => http.createServer(),
  tls: () => https.createServer(tls()),
  certificate: () => https.createServer(tls({ requestCert: true, rejectUnauthorized: true })),
  // A session that is resumed would show no certificate.
  renegotiate: () => https.createServer(tls({ maxVersion: 'TLSv1.2', secureOptions: constants.SSL_OP_NO_SESSION_RESUMPTION_ON_RENEGOTIATION })),
  'old-ciphers': () => https.createServer(tls({ maxVersion: 'TLSv1.2', ciphers: 'ECDHE-RSA-AES128-SHA256' })),
};

const nonces = new Set();
let login = '';
function checkToken({ UsernameToken: { Username, Password, Nonce, Created } }) {
  const isDigest = Password.attributes.Type.endsWith('#PasswordDigest');
  if (Nonce) {
    const isFresh = !nonces.has(Nonce.$value) && Math.abs(Date.now() - Date.parse(Created)) < 300000;
    nonces.add(Nonce.$value);
    if (!isFresh) return false;
  }
  login = `${Username} by ${isDigest ? 'digest' : Nonce ? 'nonce' : 'text'}`;
  return Password.$value === (isDigest ? passwordDigest(Nonce.$value, Created, 'sésame') : 'sésame');
}

const Get = (_request, _callback, _headers, { socket }) =>
  ({ GetResult: { Id: 7, Label: socket.getPeerCertificate?.().subject?.CN ?? login } });

const server = makeServer[mode]();
const service = soap.listen(server, '/depot', { DepotService: { Basic: { Get } } }, fs.readFileSync(wsdl, 'utf8'), () => {
  if (mode === 'renegotiate') {
    // As IIS does: it reads the request, and only then asks for a certificate.
    const [serve] = server.listeners('request');
    server.removeAllListeners('request').on('request', async (request, response) => {
      while (!request.complete) await new Promise(setImmediate);
      request.socket.on('error', () => {});
      request.socket.renegotiate({ requestCert: true, rejectUnauthorized: true }, (error) =>
        error ? request.socket.destroy(error) : serve(request, response));
    });
  }
  server.listen(0, '127.0.0.1', () =>
    console.log(`${mode === 'token' ? 'http' : 'https'}://127.0.0.1:${server.address().port}/depot`));
});
if (mode === 'token') service.authenticate = checkToken;
process.stdin.resume().on('end', () => process.exit());
