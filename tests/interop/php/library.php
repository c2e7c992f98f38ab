<?php
// The service of fixtures/encoded, for PHP's own web server. It checks what it has understood, and gives that back.

class Library {
    function card($card) { return "card $card"; }

    function Shelve($books) {
        if (count($books) > 3) {
            throw new SoapFault('Server', 'No room', null, (object) ['room' => 3], 'Full');
        }
        // One object twice, which PHP sends as a reference.
        return [...$books, $books[0]];
    }

    function Tabulate($rows) { return array_map(fn($row) => array_map(fn(int $cell) => 2 * $cell, $row), $rows); }

    function Stack($piles) { return array_reverse($piles); }

    function Index($map) { return $map + ['count' => count($map)]; }

    function Keep($value) { return [$value, get_debug_type($value)]; }

    function Enrol($member) {
        $member->sponsor->name .= $member->sponsor->sponsor === $member ? ' of a ring' : ' of a chain';
        return $member;
    }
}

$server = new SoapServer(getenv('WSDL'), ['cache_wsdl' => WSDL_CACHE_NONE]);
$server->setClass(Library::class);
$server->handle();
