"""The course on a school's Linux server. As root, on Debian or Ubuntu, from the kit's folder:

    apt install python3-venv bubblewrap node-configurable-http-proxy
    python3 -m venv /opt/kit && /opt/kit/bin/pip install ".[hub]"
    install -D -m 600 -t /var/lib/kit-hub hub/jupyterhub_config.py
    groupadd kit-fr && groupadd kit-en && groupadd kit-teachers
    useradd -m -G kit-fr student1 && passwd student1
    useradd -m -G kit-fr,kit-teachers teacher1 && passwd teacher1
    cd /var/lib/kit-hub && /opt/kit/bin/jupyterhub

Users log in with their account on that machine. To start it with the machine, see kit-hub.service.
Any setting of JupyterHub's may be added below.

Every account can read the installed package, and so the solutions of the course's own exercises.
For a mark that counts, the teacher writes a solution in their own folder, which no student reads.
"""

from kit.workspace.hub import configure

c = get_config()  # noqa: F821 - JupyterHub provides it

# Only the members of these Unix groups may log in. A teacher also gets the solutions and the desk.
# A user's language is that of the first of their groups here, or else the first one listed.
configure(c, languages={"kit-fr": "fr", "kit-en": "en"}, teachers="kit-teachers")

# Only this machine can connect, as suits a web server in front that provides HTTPS.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
# Or serve the school directly. Never without a certificate: passwords would travel in clear.
# c.JupyterHub.bind_url = "https://:443"
# c.JupyterHub.ssl_cert = "/etc/ssl/certs/school.pem"
# c.JupyterHub.ssl_key = "/etc/ssl/private/school.key"

# For each notebook of a student: beyond it, the cell fails and the class goes on.
c.Spawner.mem_limit = "2G"
