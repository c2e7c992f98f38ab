<stock xmlns='urn:r'><part no='1' id='a' like='b'><name>nut</name><size>1</size><needs>2</needs></part><part no='2' id='b'><name>x 1</name><size>0</size></part></stock>
