-- A stand-in for prism that builds a model with constants, and counts how often it is started.
local t = require "testing"

local stand_in = { environment = 'TMPDIR="$PWD/tmp" PATH="$PWD/bin"' }

stand_in.source = [[
mdp
const int K;
const double p;
const int unused;
formula far = x = K;
rewards "time" endrewards
]]

-- From state 0, "walk" takes K steps, and "jump" arrives with chance p or stays. K=13 fails.
local PRISM = [=[#!/bin/sh
PATH=/usr/bin:/bin
K=2 p=0.25 tra=$3 lab=$5 sta=$7 srew=/dev/null
while [ $# -gt 0 ]; do
    case $1 in
        -const) echo "$2" >>starts; eval "$(echo "$2" | tr , ' ')" ;;
        -exportstaterewards) srew=$2 ;;
        -exportprism) : >"$2" ;;
    esac
    shift
done
[ $K = 13 ] && { echo "Error: unlucky"; exit 1; }
awk -v K=$K -v p=$p -v tra="$tra" -v lab="$lab" -v sta="$sta" -v srew="$srew" 'BEGIN {
    print K + 1, K + 2, K + 3 >tra
    print 0, 0, 0, 1 - p, "jump\n" 0, 0, K, p, "jump" >tra
    print "(x)" >sta
    print K + 1, K >srew
    for (x = 0; x <= K; x++) {
        print x, (x == 0), (x < K ? x + 1 : x), 1, "walk" >tra
        print x ":(" x ")" >sta
        if (x < K) print x, 1.5 >srew
    }
    print "0=\"init\" 1=\"goal\"\n0: 0\n" K ": 1" >lab
}'
]=]

-- Writes bin/prism and m.prism.
function stand_in.install()
    assert(os.execute("mkdir -p bin tmp"))
    t.write("bin/prism", PRISM)
    assert(os.execute("chmod +x bin/prism"))
    t.write("m.prism", stand_in.source)
end

function stand_in.run(arguments, status)
    return t.mssp(arguments, status, stand_in.environment)
end

function stand_in.json(arguments, status)
    return t.json(arguments, status, stand_in.environment)
end

-- The constants of each start since the last call, sorted and joined by blanks.
function stand_in.starts()
    local lines = {}
    for line in (t.read("starts") or ""):gmatch("[^\n]+") do
        lines[#lines + 1] = line
    end
    os.remove("starts")
    table.sort(lines)
    return table.concat(lines, " ")
end

return stand_in
