"""Phase shifters, attenuators, calibration and tolerances."""
