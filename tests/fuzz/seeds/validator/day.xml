<day xmlns='urn:r'>2000-01-02-01:00</day>
