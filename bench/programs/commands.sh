# 200 short commands, as in a build script.
for round in $(seq 50); do
  date
  ls /usr
  cat "$0"
  wc -l "$0"
done >/dev/null
