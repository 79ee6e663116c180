#!/bin/sh
# Shows on a small tree that scripts/check-layers accepts what is allowed and names each fault.
set -eu
check=$(cd "$(dirname "$0")/../.." && pwd)/scripts/check-layers
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cd "$root"

# write FILE [HEADER...]
write() {
    file=$1
    shift
    mkdir -p "$(dirname "$file")"
    for header; do echo "#include $header"; done >"$file"
}

# refused FILE HEADER MESSAGE
refused() {
    write "$1" "$2"
    if output=$("$check" "$root" 2>&1); then
        echo "$1 was allowed to include $2" >&2
        exit 1
    fi
    case $output in
    *"$3"*) rm "$1" ;;
    *) echo "expected '$3', but got '$output'" >&2 && exit 1 ;;
    esac
}

for empty in plugin/CMakeLists.txt plugin/include/mssp/model.h plugin/solvers/two/two.h \
    importers/text/lines.h importers/include/mssp/files.h store/include/mssp/store.h lua/binding.h
do
    write $empty
done
write plugin/agent/mdp.h '<stdio.h>' '<mssp/model.h>'
write plugin/solvers/one/one.h '"agent/mdp.h"'
write plugin/solvers/one/one.c '"solvers/one/one.h"'
write plugin/solve/solve.h '"solvers/one/one.h"' '"solvers/two/two.h"'
"$check" "$root"

refused plugin/model/a.c '"agent/mdp.h"' 'a.c:1: includes plugin/agent/mdp.h, but agent is above model'
refused plugin/model/a.c '"../agent/mdp.h"' 'agent is above model'
refused plugin/model/a.c '<agent/mdp.h>' 'agent is above model'
refused plugin/include/mssp/a.h '"agent/mdp.h"' 'agent is above include'
refused plugin/solvers/one/a.c '"solve/solve.h"' 'solve is above solvers'
refused plugin/solvers/one/a.c '"solvers/two/two.h"' 'another solver'
refused plugin/solvers/one/a.c '"../two/two.h"' 'another solver'
write plugin/agent/pass/pass.h '"agent/mdp.h"'
refused plugin/agent/z.c '"agent/pass/pass.h"' 'pass/pass.h:1 includes from plugin/agent'
refused plugin/extras/a.c '<stdio.h>' 'plugin/extras: is none of the layers'
refused plugin/a.c '<stdio.h>' 'plugin/a.c: is none of the layers'
refused plugin/solve/a.c '"text/lines.h"' 'importers/text/lines.h, which is outside'
refused plugin/solve/a.c '<mssp/files.h>' 'importers/include/mssp/files.h, which is outside'
refused plugin/solve/a.c '<mssp/store.h>' 'store/include/mssp/store.h, which is outside'
refused plugin/solve/a.c '"../../lua/binding.h"' 'lua/binding.h, which is outside'
refused plugin/solve/a.c '<mssp/mssp.h>' 'mssp/mssp.h, which is outside'
"$check" "$root"
