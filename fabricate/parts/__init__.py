"""Job and tiling to placed pieces and the distinct parts that they are copies of."""
