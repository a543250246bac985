"""Run the verification tests of ISO 20414, NIST TN 1822 and IMO MSC.1/Circ.1533."""
