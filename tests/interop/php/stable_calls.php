<?php
// Calls the service of fixtures/stable with PHP's SoapClient, from its ?wsdl.

require __DIR__ . '/check.php';

class Horse {
    public $Born = '2020-02-29T06:30:00Z', $Name = '<Éa>', $Photo = "\0\xff", $Price = '9.50', $Hands = 15;
}

$options = ['cache_wsdl' => WSDL_CACHE_NONE, 'classmap' => ['Horse' => Horse::class]];
$client = new SoapClient("$argv[1]?wsdl", $options);

$horse = new Horse();
$reply = $client->__soapCall('Board', [['animal' => $horse]], null, new SoapHeader('urn:stable', 'Owner', 'Al', true), $headers);
same('for Al', $headers['Receipt']);
[$boarded, $nil] = $reply->BoardResult->Animal;
same([Horse::class, (array) $horse, null], [$boarded::class, (array) $boarded, $nil]);

$horse->Name = 'Mule';
$fault = fault_of(fn() => $client->Board(['animal' => $horse]));
// PHP gives a detail no type.
same(['There is no room.', '12'], [$fault->faultstring, $fault->detail->Full->Stalls]);

same(null, $client->Feed(['bales' => 4]));
for ($deadline = time() + 30; $client->Count(['kind' => 'bale'])->CountResult != 4;) {
    same(true, time() < $deadline);
}

// It also compresses its requests.
$options += ['location' => "$argv[1]/basic", 'login' => 'al', 'compression' => SOAP_COMPRESSION_GZIP | 5];
$count = fn($password) => (new SoapClient("$argv[1]?wsdl", $options + ['password' => $password]))->Count(['kind' => 'letters of my name']);
same(2, $count('sesame')->CountResult);
same('Unauthorized', fault_of(fn() => $count('other'))->faultstring);
