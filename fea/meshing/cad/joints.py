def build_members(steps):
    return {}
