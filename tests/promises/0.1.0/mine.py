def in_order(instance):
    return range(1, instance.num_jobs + 1)
