<?php
// The service of fixtures/depot, for PHP's own web server, with the habits of PHP services.

if (($_SERVER['PHP_AUTH_USER'] ?? '') !== 'al' || ($_SERVER['PHP_AUTH_PW'] ?? '') !== 'sésame') {
    header('WWW-Authenticate: Basic realm="depot"', true, 401);
    exit;
}
session_start();

class Depot {
    function Get($request) {
        $_SESSION['calls'] = ($_SESSION['calls'] ?? 0) + 1;
        return ['GetResult' => ['Id' => 7, 'Label' => "$request->code {$_SESSION['calls']}"]];
    }
}

if (isset($_GET['noisy'])) {
    ob_start(function ($reply) {
        header_remove('Content-Length');
        return "<br />\n<b>Deprecated</b>: something<br />\n" . str_replace('</ns1:Id>', '</ns1:Id><ns1:Count/>', $reply);
    });
} else {
    ob_start(function ($reply, $mode) {
        header_remove('Content-Length');
        return ob_gzhandler($reply, $mode);
    });
}
$server = new SoapServer(getenv('WSDL'), ['cache_wsdl' => WSDL_CACHE_NONE]);
$server->setClass(Depot::class);
$server->handle();
