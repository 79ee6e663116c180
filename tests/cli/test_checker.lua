-- Stand-ins for prism and storm record how they are called. tests/interop has the real ones.
local samples = require "samples"
local t = require "testing"

assert(os.execute("mkdir bin tmp"))
local ONLY_OURS = 'TMPDIR="$PWD/tmp" PATH="$PWD/bin"'

local function install(name, body)
    t.write("bin/" .. name, '#!/bin/sh\nPATH=/usr/bin:/bin\nprintf "%s\\n" "$@" >words\n' .. body)
    assert(os.execute("chmod +x bin/" .. name))
end

local function fails(arguments, words, status)
    t.contains(select(2, t.mssp(arguments, status or 1, ONLY_OURS)), words)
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
    t.contains(t.read("words"), "--explchecks\n--io:digits\n17\n")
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
    t.equal(t.json("info --const ' N = x`y`, p=1/2' ./'-a b;$(x).pm'", 0, ONLY_OURS).states, 4)
    t.contains(t.read("words"), "./-a b;$(x).pm\n-exporttrans\n")
    t.contains(t.read("words"), "-const\nN=x`y`,p=1/2\n")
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
    install("prism", COPY .. 'echo "# Transitions (CTMC)" >"$3"')
    fails("solve m.prism", "m.prism: in prism's export model.tra:1: the model is a CTMC")
end)

t.case("files are not trusted after an error, or if one is missing", function()
    install("prism", COPY .. 'printf "\\377\\0\\nError: No space left.\\n"')
    fails("solve m.prism", "No space left")
    install("prism", 'cp sample.tra "$3"; cp sample.lab "$5"')
    fails("solve m.prism", "could not export")
    install("prism", COPY .. 'echo "Type:        CTMC"')
    fails("solve m.prism", "the model is a CTMC")
end)

t.case("an old prism says why it cannot be exact", function()
    install("prism", 'echo "Warning: Skipping exports in parametric / exact model checking mode"\n'
        .. 'echo "Note: There was 1 warning during computation."')
    fails("solve m.prism --exact", "PRISM 4.9")
end)

t.case("an old storm gets its digits from the precision", function()
    install("storm", [[case "$*" in *io:digits*)
        echo "ERROR (SettingsManager.cpp:112): Unknown option '--io:digits'."; exit 255; esac
        cp sample.drn "$7"]])
    t.equal(t.json("info m.jani", 0, ONLY_OURS).states, 4)
    t.contains(t.read("words"), "--explchecks\n--precision\n2e-13\n")
end)

t.case("a constant has one plain value", function()
    install("prism", COPY)
    t.write("c.prism", "const K; // const int p;\nconst double p;\nconst int N;")
    t.write("c.jani", [[{"constants": [{"name": "K", "type": {"kind": "bounded", "base": "int"}},
        {"name": "p", "type": "real"}]}]])
    for _, model in ipairs { "c.prism", "c.jani" } do
        local given = ("info %s --const "):format(model)
        for _, range in ipairs { "K=1:3", "K=1:2:5", "K=1,p=0:0.1:1", "K=1..3", "K=1-3", "K=1,2",
            "'K=[1,3]'", "'K=1 3'", "K=" } do
            fails(given .. range, "range", 2)
        end
        for _, value in ipairs { "2.5", "1e3", "4/2" } do
            fails(given .. "K=" .. value, "must be an integer", 2)
            t.mssp(given .. "K=-3,p=" .. value, 0, ONLY_OURS)
        end
        fails(given .. "K=1 --const K=2", "second value", 2)
    end
    for _, value in ipairs { '"1:3"', "{ 1, 3 }" } do
        t.write("range.lua", ('assert(require("mssp").load("c.prism", { constants = { K = %s } }))')
            :format(value))
        fails("run range.lua", "range")
    end
end)

t.case("a model remembers how it was built", function()
    install("prism", COPY)
    t.write("built.lua", [[local mssp = require "mssp"
        local function show(...)
            local built = assert(mssp.load(...)):built_with()
            print(built and ("%s|%s|%s"):format(built.constants, built.checker, built.exact))
        end
        show("m.prism", { constants = "p = 0.5,K2=1,K=2" })
        show("m.jani", { exact = true })
        show("sample.tra")]])
    t.equal(t.mssp("run built.lua", 0, ONLY_OURS), "K=2,K2=1,p=0.5|prism|false\n|storm|true\nnil\n")
    t.mssp("report m.prism --const p=0.5,K=2 --no-store", 0, ONLY_OURS)
    t.contains(t.read("report.html"), "<p>1 agent; K=2, p=0.5. Question:")
end)

t.case("a constant that the model lacks gets a note", function()
    t.write("n.prism", "const k;")
    t.contains(table.concat(t.json("info n.prism --const K=1", 0, ONLY_OURS).notes),
        "no constant K")
end)

t.case("a model is usable in steps if prism fails at its rewards", function()
    t.write("r.prism", 'label "rewards" = true; // rewards\n'
        .. 'rewards // "a"\n "time" true : 1; endrewards')
    install("prism", COPY .. 'case "$*" in *-exporttransrewards*) echo "Error: Not yet."; esac')
    t.near(t.json("solve r.prism", 0, ONLY_OURS).value, samples.value)
    fails("solve r.prism --reward time", "Not yet")
    fails("solve r.prism --reward 2", "no reward")
end)

t.case("a chain whose commands cannot be told apart gets a warning", function()
    t.write("d.prism", 'dtmc rewards "time" [] true : 2; endrewards')
    install("prism", [[grep -q mdp "$1" && exit 1
        printf '2 2\n0 1 1\n1 1 1\n' >"$3"; printf '0="init" 1="goal"\n0: 0\n1: 1\n' >"$5"
        printf '(x)\n0:(0)\n1:(1)\n' >"$7"; printf '2 1\n0 1 2\n' >"${3%.tra}.trew"]])
    local answer = t.json("solve d.prism --reward time", 0, ONLY_OURS)
    t.near(answer.value, 2)
    t.contains(table.concat(answer.notes), "averaged")
end)

t.case("prism builds again only if a probability may be tiny", function()
    install("prism", COPY)
    for source, again in pairs { ["0.25 + 1-p // 1/3"] = false, ["[0..1000000000000]"] = false,
        ["1e-16"] = true, ["p*p"] = true, ["1/N"] = true, ["0.0000000001"] = true } do
        t.write("p.prism", "module " .. source)
        t.mssp("info p.prism", 0, ONLY_OURS)
        t.equal(t.read("words"):find("-cuddepsilon", 1, true) ~= nil, again)
    end
    t.write("p.prism", "module 1e-16")
    install("prism", 'case "$*" in *-cuddepsilon*|*-exact) exit 1; esac\n' .. COPY)
    fails("info p.prism", "below 1e-15")
end)

t.case("a storm without choice labels for JANI is asked again", function()
    install("storm", [[case "$*" in *buildchoicelab*)
        echo "ERROR (JaniNextStateGenerator.cpp:62): JANI next-state generator cannot generate" \
            "choice labels."; exit 1; esac
        cp sample.drn "$6"]])
    t.equal(t.json("info m.jani", 0, ONLY_OURS).states, 4)
end)

local function engine_for(arguments)
    t.mssp("info --no-store " .. arguments, 0, ONLY_OURS)
    return t.read("words"):find("\n-explicit\n", 1, true) and "explicit" or "symbolic"
end

t.case("a wide range gets prism's explicit engine, unless the user names another", function()
    install("prism", COPY .. 'case "$*" in *-exportprism*) for last; do\n'
        .. '[ "$before" = -exportprism ] && : >"$last"; before=$last; done; esac')
    t.write("w.prism", "mdp const N; const M; module a x : [-1..2*N] init 0; endmodule\n"
        .. "module b = a [x=y, N=M] endmodule")
    t.equal(engine_for "w.prism --const N=9,M=9", "symbolic")
    t.equal(engine_for "w.prism --const N=2500,M=9", "explicit")
    t.equal(engine_for "w.prism --const N=9,M=2500", "explicit")
    t.equal(engine_for "w.prism --const N=9,M=9 --checker prism-explicit", "explicit")
    t.equal(engine_for "w.prism --const N=2500,M=9 --checker prism-symbolic", "symbolic")
    for checker, engine in pairs { prism = "explicit", ["prism-symbolic"] = "symbolic" } do
        t.mssp("solve w.prism --const N=2500,M=9 --no-store --output w.json --checker " .. checker,
            0, ONLY_OURS)
        t.mssp("evaluate w.prism w.json --no-store", 0, ONLY_OURS)
        t.equal(t.read("words"):find("-explicit", 1, true) and "explicit" or "symbolic", engine)
    end
    install("prism", 'case "$*" in *-explicit*)\n'
        .. 'echo "Exception java.lang.OutOfMemoryError"; echo at; exit 1; esac\n' .. COPY)
    t.equal(engine_for "w.prism --const N=2500,M=9", "symbolic")
end)

t.case("a source is known by its module, whatever its name", function()
    install("prism", COPY)
    for _, name in ipairs { "s.mdp", "s.dtmc", "source" } do
        t.write(name, "// a model\nmdp\nmodule m\n  x : [0..1];\nendmodule\n")
        os.remove("words")
        t.equal(t.json("info --no-store " .. name, 0, ONLY_OURS).states, 4)
        t.contains(t.read("words"), name)
    end
    t.write("export.mdp", "mdp\n0 0 1 1 module\n1 0 1 1 endmodule\n")
    t.equal(t.json("info export.mdp", 0, ONLY_OURS).states, 2)
end)

t.case("a property that cannot fit is refused before the checker starts", function()
    install("prism", COPY)
    t.write("q.prism", [=[mdp const int K = 2; formula far = x >= K; label "goal" = far;
        module a x : [0..K]; [go] !far -> (x'=x+1); [rush] x=0 -> (x'=K); endmodule
        module b = a [x=y, rush=jump] endmodule
        rewards "time" true : 1; endrewards]=])
    for property, reason in pairs { ["S=? [far]"] = "long-run", ["Rmax=? [F far]"] = "with choices",
        ['Rmin=? [F "gaol"]'] = '"gaol"', ["Tmin=? [F z=1]"] = "x, y",
        ['R{"cost"}min=? [F far]'] = 'no reward "cost"', ["Pmax=? [F<=K/4 far]"] = "whole" } do
        for _, command in ipairs { "solve", "solve --agents 1:2", "values" } do
            os.remove("words")
            fails(("%s q.prism --prop %s"):format(command, t.quote(property)), reason)
            t.equal(t.read("words"), nil)
        end
    end
    t.write("q.props", "Rmax=? [F far]; Pmin=? [F far]")
    fails("solve q.prism q.props", "none of the properties")
    fails("solve m.jani --prop 'S=? [true]'", "long-run")
    t.equal(t.read("words"), nil)
end)

t.case("min and max are left open where the source may have no choice", function()
    t.write("one.lua", [[local mssp = require "mssp"
        print(assert(mssp.properties("Tmax=? [F x=1]")):screen("one.prism") or false)]])
    for commands, fits in pairs {
        ["[] x=0 -> true; [] x=1 -> true; endmodule"] = true,
        ["[] x=0 -> true; [a] x<1 -> true; endmodule"] = false,
        ["[a] x=0 -> true; [b] x=0 -> true; endmodule module n [b] x=1 -> true; endmodule"] = true,
        ["[a] x=0 -> true; endmodule module n [a] true -> true; endmodule"] = true,
        ["[a] x=0 -> true; endmodule module n = m [x=y, a=b] endmodule"] = false,
        ["[] x=0 -> true; [a] x=0 -> true; endmodule init x=1 endinit"] = true } do
        t.write("one.prism", "mdp module m x : [0..1]; " .. commands)
        t.equal(commands .. t.mssp("run one.lua"), ("%s%s\n"):format(commands, fits))
    end
end)

t.case("a running build is reported, and an error in the report ends it", function()
    install("prism", "exec sleep 60")
    t.write("watch.lua", [[print(pcall(require("mssp").load, "m.prism", { store = false,
        progress = function(seconds) assert(seconds < 0.2, "too slow") end }))]])
    t.contains(t.mssp("run watch.lua", 0, ONLY_OURS), "too slow")
    t.write("told.lua", [[local progress = require "mssp.cli.progress"
        local report = progress.of_build(progress.line(), "m.prism")
        for seconds = 1, 30 do report(seconds) end]])
    t.equal(select(2, t.mssp("run told.lua")),
        "mssp: the checker is still building m.prism; if it stalls, try another --checker\n")
end)

t.case("a signal leaves neither the checker's processes nor its folder", function()
    -- The child ignores SIGTERM, and the pipe `held` stays open for as long as it lives.
    install("prism", '(trap "" TERM; exec 3>held; kill -$SIGNAL $PPID; exec sleep 60) & wait')
    assert(os.execute("mkfifo held"))
    for _, signal in ipairs { "INT", "TERM", "HUP", "KILL" } do
        t.write("signal.sh", ([[
            timeout 20 cat held & reader=$!
            SIGNAL=%s %s %s info m.prism && exit 1
            wait $reader || exit 1
            for _ in $(seq 200); do [ -z "$(ls tmp)" ] && exit; sleep 0.1; done
            exit 1]]):format(signal, ONLY_OURS, t.quote(t.program)))
        assert(os.execute("sh signal.sh 2>log"), signal)
    end
end)

t.case("no export is left behind", function()
    assert(os.remove("tmp"))
end)

t.finish()
