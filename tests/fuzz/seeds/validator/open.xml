<open xmlns='urn:r' xmlns:i='http://www.w3.org/2001/XMLSchema-instance' xmlns:z='http://schemas.microsoft.com/2003/10/Serialization/'><price>-1.5</price></open>
