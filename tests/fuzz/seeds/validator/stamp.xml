<Stamp xmlns='urn:c' epoch='2020-01-01T13:00:00+01:00' magic='CAFE' owner='buyer' opens='08:00:00.0' waits='PT60M' closed='2020-01-01Z 2020-05-01Z' roles='buyer payer'/>
