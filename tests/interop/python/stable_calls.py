"""Calls the service of fixtures/stable with zeep, from its ?wsdl."""

import datetime
import decimal
import sys
import time
from typing import Callable

import requests
import zeep
from zeep.wsse.username import UsernameToken

URL: str = sys.argv[1]


def failure(call: Callable[[], object]) -> zeep.exceptions.Error:
    try:
        call()
    except zeep.exceptions.Error as error:
        return error
    raise AssertionError("the call has not failed")


def call_all(client: zeep.Client, port: str, fed: int) -> None:
    service = client.bind("Stable", port)
    horse = client.get_type("{urn:stable:animals}Horse")(
        Born=datetime.datetime(2020, 2, 29, 6, 30, tzinfo=datetime.timezone.utc),
        Name="<Éa>", Photo=b"\0\xff", Price=decimal.Decimal("9.50"), Hands=15,
    )
    reply = service.Board(horse, _soapheaders={"Owner": "Al"})
    assert reply.header.Receipt == "for Al", reply
    assert reply.body.BoardResult.Animal[0] == horse, reply

    horse.Name = "Mule"
    fault = failure(lambda: service.Board(horse))
    assert fault.message == "There is no room."
    assert client.get_element("{urn:stable:animals}Full").parse(fault.detail[0], client.wsdl.types).Stalls == 12
    assert failure(lambda: service.Count("<yak>")).message == "We keep no <yak>."

    assert service.Feed(1) is None
    deadline = time.time() + 30
    while service.Count("bale") != fed:
        assert time.time() < deadline


def log_in(path: str, **options: object) -> int:
    service = zeep.Client(f"{URL}?wsdl", **options).create_service("{urn:stable}Basic", f"{URL}/{path}")
    return service.Count("letters of my name")


def basic(password: str) -> zeep.Transport:
    session = requests.Session()
    session.auth = ("al", password)
    return zeep.Transport(session=session)


call_all(zeep.Client(f"{URL}?wsdl"), "Basic", 1)
call_all(zeep.Client(f"{URL}?wsdl"), "Ws", 2)

assert log_in("basic", transport=basic("sesame")) == 2
assert failure(lambda: log_in("basic", transport=basic("other"))).status_code == 401
for digest in (False, True):
    assert log_in("token", wsse=UsernameToken("al", "sesame", use_digest=digest)) == 2
    fault = failure(lambda: log_in("token", wsse=UsernameToken("al", "other", use_digest=digest)))
    assert fault.code.endswith(":FailedAuthentication")
