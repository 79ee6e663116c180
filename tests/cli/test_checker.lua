-- Stand-ins for prism and storm record how they are called. tests/interop has the real ones.
local samples = require "samples"
local t = require "testing"

assert(os.execute("mkdir bin tmp"))
local ONLY_OURS = 'TMPDIR="$PWD/tmp" PATH="$PWD/bin"'

local function install(name, body)
    t.write("bin/" .. name, '#!/bin/sh\nPATH=/usr/bin:/bin\nprintf "%s\\n" "$@" >words\n' .. body)
    assert(os.execute("chmod +x bin/" .. name))
end

local function fails(arguments, words)
    t.contains(select(2, t.mssp(arguments, 1, ONLY_OURS)), words)
end

local COPY = 'cp sample.tra "$3"; cp sample.lab "$5"; cp sample.sta "$7"\n'
for _, extension in ipairs { "tra", "lab", "sta", "drn" } do
    t.write("sample." .. extension, samples[extension])
end
for _, name in ipairs { "m.prism", "M.NM", "m.jani", "-a b;$(x).pm" } do
    t.write(name, "")
end

t.case("with no checker, the message says what to run", function()
    fails("solve m.prism", "prism MODEL -exportmodel")
    fails("solve m.jani", "storm --jani MODEL --buildfull")
    fails("solve absent.prism", "absent.prism: cannot open")
end)

t.case("storm builds the full model", function()
    install("storm", 'cp sample.drn "$7"')
    t.near(t.json("solve m.jani --const N=4 --const p=0.5 --exact", 0, ONLY_OURS).value,
        samples.value)
    t.contains(t.read("words"), "--jani\nm.jani\n--buildfull\n")
    t.contains(t.read("words"), "--constants\nN=4,p=0.5\n--exact\n")
    t.near(t.json("solve M.NM --to x=3", 0, ONLY_OURS).value, samples.value)
    fails("solve m.prism --checker prism", "needs prism")
end)

t.case("an exact sweep has its model built with fractions", function()
    t.write("exact.lua", [[return { options = { exact = true },
        grid = { model = "m.prism", checker = "storm", constants = "N=3" } }]])
    t.equal(t.json("sweep exact.lua --store exact.db", 0, ONLY_OURS).solved, 1)
    t.contains(t.read("words"), "--constants\nN=3\n--exact\n")
end)

t.case("prism comes first, and no shell sees its words", function()
    install("prism", COPY)
    t.equal(t.json("info --const 'N=`x`' ./'-a b;$(x).pm'", 0, ONLY_OURS).states, 4)
    t.contains(t.read("words"), "./-a b;$(x).pm\n-exporttrans\n")
    t.contains(t.read("words"), "-const\nN=`x`\n")
end)

t.case("an old prism is asked again without the switch that it lacks", function()
    install("prism", '[ $# = 7 ] || { echo "Error: Invalid switch $8"; exit 1; }\n' .. COPY)
    t.equal(t.json("info m.prism", 0, ONLY_OURS).states, 4)
end)

t.case("the checker's errors are passed on", function()
    install("prism", 'echo PRISM; echo "Error: Undefined constant \\"N\\""; echo more >&2; exit 1')
    fails("solve m.prism",
        'prism could not export the model\n  Error: Undefined constant "N"\n  more')
    install("prism", "echo nothing to do")
    fails("solve m.prism", "nothing to do")
    install("prism", "kill -9 $$")
    fails("solve m.prism", "stopped by a signal")
    install("prism", 'echo "# Transitions (CTMC)" >"$3"')
    fails("solve m.prism", "m.prism: in prism's export model.tra:1: the model is a CTMC")
end)

t.case("no export is left behind", function()
    assert(os.remove("tmp"))
end)

t.finish()
