title: The tests of ISO, NIST and IMO
description: >
  The verification tests of ISO 20414, NIST TN 1822 and IMO MSC.1/Circ.1533, on the crowd model. NIST's set-ups follow
  its own text. The others come from public implementations, not from the standards themselves, and this is no
  certification. The results and maps below the tests are those of IMO's test 9.
extends: rimea.yaml
paper: standards
