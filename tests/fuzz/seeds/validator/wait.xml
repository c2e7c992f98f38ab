<wait xmlns='urn:r'>P27DT1.5S</wait>
