#!/bin/sh
# Prints the .env of a new deployment, with secrets of its own.
set -eu

if [ $# -ne 2 ] || ! printf %s "$1" | grep -Eqx 'https://[a-z0-9.-]+(:[0-9]+)?'; then
  echo "Usage: infra/make-env.sh https://HOST TLS > .env" >&2
  echo "HOST is in lower case. TLS is one of:" >&2
  echo "  files     certs/cert.pem and certs/key.pem" >&2
  echo "  EMAIL     a certificate from Let's Encrypt" >&2
  echo "  internal  a certificate that the proxy signs itself" >&2
  exit 2
fi

tls=$2
[ "$tls" != files ] || tls='/certs/cert.pem /certs/key.pem'
echo "RIMA_PUBLIC_URL=$1"
echo "PROXY_TLS='$tls'"
for name in DATABASE_ADMIN_PASSWORD DATABASE_PASSWORD REDIS_PASSWORD STORE_PASSWORD \
  RIMA_SECRET RIMA_SETUP_CODE RIMA_METRICS_TOKEN; do
  echo "$name=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')"
done
