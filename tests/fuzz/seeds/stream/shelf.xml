<Shelf xmlns="urn:p" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/">
  <Title z:Id="1">t</Title>
  <Pairs z:Size="3">
    <Pair z:Id="2"><A z:Id="3">x</A><B z:Ref="3" i:nil="true"/></Pair>
    <!-- a comment -->
    <Pair z:Ref="2" i:nil="true"/>
    <Pair><A z:Ref="1"/><C a="1"><![CDATA[<]]>&amp;</C></Pair>
  </Pairs>
  <Pairs><Pair i:nil="true"/><x/></Pairs>
  <Last z:Ref="2"/>
</Shelf>
