<?php
// Calls the rpc/encoded service of fixtures/encoded with PHP's SoapClient, from its ?wsdl.

require __DIR__ . '/check.php';

class Book { public $title = 'Emma', $pages = 3, $note = null; }
class Atlas extends Book { public $maps = 9; }

$client = new SoapClient("$argv[1]?wsdl", ['cache_wsdl' => WSDL_CACHE_NONE, 'classmap' => ['Book' => Book::class, 'Atlas' => Atlas::class]]);

$book = new Book();
[$atlas, $emma] = $client->__soapCall('Shelve', [[$book, new Atlas()]], null, new SoapHeader('urn:library', 'card', 'c'), $headers);
same([9, (array) $book, 'c'], [$atlas->maps, (array) $emma, $headers['card']]);
// One object twice, which PHP sends as a reference.
same(['Emma', 'Emma'], array_column($client->Shelve([$book, $book]), 'title'));

$fault = fault_of(fn() => $client->Shelve([$book, $book, $book]));
same(['No room', 2], [$fault->faultstring, current((array) $fault->detail)->enc_value->room]);
