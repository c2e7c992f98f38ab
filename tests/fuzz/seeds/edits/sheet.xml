<Sheet xmlns="urn:p" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/">
  <pet i:type="Dog" i:nil="true"/>
  <any i:type="x:int" was="1">1</any>
  <price cur="EUR" i:nil="true"/>
  <w unit="lb">1</w><w>2</w>
  <unknown z:Id="1">x:int</unknown>
  <k>1</k><v> 1</v><v i:type="x:token">2</v>
  <a was="a">1</a><b i:nil="true"/>
  <names was="n"><n>1</n></names>
  <prices><P cur="EUR" i:nil="true"/><P>7</P></prices>
  <account><iban> 1</iban></account>
  <pairs><Pair z:Id="2"><A>x</A></Pair><Pair z:Ref="2"/></pairs>
</Sheet>
