from xtreap_audit.repository.run import SETTINGS, audit_repository

for n in (2**17,):
    row = audit_repository(SETTINGS[1:], n, ["search"])["rows"][0]
    print(n, row["verdict"], row["xtreap"], row["binary_tree"], row["bound"])
