read_baseline = read_batch = None
