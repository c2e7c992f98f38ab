<?php
// What the PHP clients share.

function same(mixed $expected, mixed $actual): void {
    if ($expected !== $actual) {
        throw new Exception('expected ' . var_export($expected, true) . ', but got ' . var_export($actual, true));
    }
}

function fault_of(callable $call): SoapFault {
    try {
        $call();
    } catch (SoapFault $fault) {
        return $fault;
    }
    throw new Exception('the call has not failed');
}
