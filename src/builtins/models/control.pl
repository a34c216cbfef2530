% Control, meta-calls, term inspection and state.
