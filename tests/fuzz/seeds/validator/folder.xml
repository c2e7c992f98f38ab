<Folder xmlns='urn:c'><Folder id='1' link='2'><Folder id='2'/></Folder><Folder id='3'/></Folder>
