-- Both ways with a real model checker, the one that $CHECKER names: it builds a model of ours, mssp
-- solves that, and it confirms the values on what mssp exports.
local t = require "testing"

local SKIPPED = 77
local checker = os.getenv("CHECKER")
local source = t.quote(t.root .. "/examples/courier.prism")
local model = ("%s --const N=3 --checker %s "):format(source, checker)
local output = checker == "storm" and "out.drn" or "out.tra"

if not os.execute(checker == "storm" and "storm --help >log 2>&1"
    or "prism -version >log 2>&1") then
    print(checker .. " is not installed")
    os.exit(SKIPPED)
end

local function confirm(arguments, value)
    local command = t.json(("export %s --output %s"):format(arguments, output)).check
    assert(os.execute(command .. " >log 2>&1"), t.read("log"))
    local numerator, denominator = t.read("log"):match("Result[^:]*: (%d+%.?%d*)/?(%d*)")
    t.near(tonumber(numerator) / (tonumber(denominator) or 1), value, 1e-7 * value)
end

t.case("the checker builds the model with its labels, variables and actions", function()
    local info = t.json("info " .. model)
    t.equal({ info.states, #info.variables, info.initial.count }, { 13, 3, 1 })
    t.contains(t.mssp("solve " .. model .. "--agents 2 --to 'x=3 & y=1 & !stuck'"), "ferry")
    t.mssp("export " .. model .. "--output courier.drn")
    t.refused(("solve %s --checker %s"):format(source, checker), 1, "ndefined constant")
end)

t.case("a cached build is the same as a fresh one", function()
    local timed = ("%s --const JAM=0.35,LIFT=0.3 --checker %s --store cache.db "):format(
        t.quote(t.root .. "/examples/town.prism"), checker)
    local asked = "values " .. timed .. "--reward minutes --to 'ring & risk < JAM & x = 6'"
    local fresh = t.json(asked)
    t.mssp("import " .. timed)
    t.equal(t.json("store verify --store cache.db").builds, 1)
    t.equal(t.json(asked), fresh)
end)

t.case("its UMB is the same model", function()
    assert(os.execute((checker == "storm"
        and "storm --prism %s --constants N=3 --buildfull --buildstateval --exportbuild m.umb >log"
        or "prism %s -const N=3 -exportmodel m.umb >log"):format(source)))
    t.equal(t.json("info m.umb").hash, t.json("info courier.drn").hash)
    t.near(t.json("solve m.umb --to 'x=3 & y=1'").value, t.json("solve courier.drn").value)
end)

t.case("it confirms one agent's value on the model", function()
    confirm("courier.drn", t.json("solve courier.drn").value)
end)

local town = t.quote(t.root .. "/examples/town.tra") .. " --agents 2 "

t.case("it confirms two agents' chance of meeting a deadline", function()
    for _, flags in ipairs { "--reward minutes --deadline 21", "--deadline 7",
        "--reward minutes --deadline 18 --exact", "--deadline inf --avoid held" } do
        local chance = t.json("solve " .. town .. flags).chance
        assert(chance > 0.1 and chance < 1)
        confirm(town .. flags .. " --chain", chance)
    end
    confirm(town .. "--reward minutes --deadline 18 --product", 1 - 0.3 ^ 2)
end)

t.case("it confirms a confidence and a cap", function()
    confirm(town .. "--reward minutes --confidence 0.9 --chain", 1 - 0.3 ^ 2)
    confirm(town .. "--cap 8 --chain", t.json("solve " .. town .. "--cap 8").value)
end)

t.case("it confirms the m-th arrival", function()
    local three = t.quote(t.root .. "/examples/town.tra") .. " --agents 3 --arrivals 2 "
    confirm(three .. "--reward minutes --chain", t.json("solve --reward minutes " .. three).value)
    confirm(three .. "--cap 8 --chain", t.json("solve --cap 8 " .. three).value)
    confirm(three .. "--reward minutes --deadline 18 --chain", 0.7 ^ 3 + 3 * 0.7 ^ 2 * 0.3)
    confirm(town .. "--arrivals all --product",
        t.json("solve --arrivals all --solver coorhit " .. town).value)
end)

t.case("its curves of each plan multiply to the value", function()
    local flags = { "--reward minutes", "--cap 7.5", "--reward minutes --deadline 18 --avoid held" }
    for _, question in ipairs(flags) do
        local command = t.json(("export %s%s --curves --output %s"):format(town, question, output))
            .check:gsub("mssp multiply", t.quote(t.program) .. " multiply")
        assert(os.execute(command .. " >log 2>&1"), t.read("log"))
        t.contains(t.read("log"), "Confirmed")
    end
end)

t.case("it confirms a chain that is one loop", function()
    t.write("loop.tra", "3 4\n0 1 1\n1 1 0.6\n1 2 0.4\n2 2 1\n")
    t.write("loop.lab", '0="init" 1="goal"\n0: 0\n2: 1\n')
    confirm("loop.tra --chain", 3.5)
end)

local function write_walk(declaration, more)
    t.write("walk.prism", ([[mdp
        module walk
            %s
            [step] x<2 -> 0.5:(x'=x+1) + 0.5:true;
            %s
        endmodule
        label "goal" = x=2;
        rewards [step] true : 3; endrewards]]):format(declaration, more or ""))
    return "solve walk.prism --checker " .. checker
end

t.case("an unbounded variable is built, and rewards and deadlocks get notes", function()
    local answer = t.json(write_walk("x : int init 0;"))
    t.near(answer.value, 4)
    t.contains(table.concat(answer.notes), "rewards are not used")
    t.contains(table.concat(answer.notes), "self-loop")
end)

t.case("an update out of range is refused, by every engine", function()
    local reason = checker == "storm" and "out-of-bounds" or "range"
    local jump = "[jump] x=1 -> (x'=x+3);"
    t.refused(write_walk("x : [0..2];", jump), 1, reason)
    t.refused(write_walk("x : [0..2];", jump) .. " --exact", 1, reason)
    t.refused(write_walk("x : [0..2]; y : int;", jump), 1, reason)
    t.write("twins.prism", [[mdp
        const N; const M; const double p;
        global g : [-N..N] init -N;
        module a
            x : [0..N+1];
            [] x<2 -> p:(x'=x+1) + 1-p:true;
        endmodule
        module b = a [x=z, N=M] endmodule
        label "goal" = x=2;]])
    local twins = ("solve twins.prism --checker %s --exact --const p=1/3,N=1,M="):format(checker)
    t.equal(t.json(twins .. "1").exact, "6")
    t.refused(twins .. "0", 1, reason)
end)

t.case("probabilities need not sum to 1 in doubles", function()
    local mix = "[mix] x=0 -> 0.7:(x'=2) + 0.2:true + 0.1:true;"
    t.near(t.json(write_walk("x : [0..2];", mix)).value, 1 / 0.7)
    t.refused(write_walk("x : [0..2];", mix .. "[jump] x=1 -> (x'=x+3);"), 1,
        checker == "storm" and "out-of-bounds" or "range")
end)

t.case("it confirms a value from rounded probabilities and odd names", function()
    t.write("odd.tra", "2 3 4\n0 0 0 0.748 go-on\n0 0 1 0.25 go-on\n0 1 0 1 [x]\n1 0 1 1 init\n")
    t.write("odd.lab", '0="init" 1="goal" 2="at home" 3="F"\n0: 0 2\n1: 1 3\n')
    t.write("odd.sta", "(robot-at.x,min)\n0:(0,true)\n1:(1,false)\n")
    confirm("odd.tra", 0.998 / 0.25)
    if checker == "prism" then
        assert(os.execute([[prism -importmodel out.tra,lab,sta,srew -ex ]]
            .. [[-pf 'Pmax=? [ "at_home" & _min U "_F" & robot_at_x=1 ]' >log]]))
        t.contains(t.read("log"), "Result: 1.0")
    end
end)

t.case("it confirms an exact chain", function()
    confirm("odd.tra --chain --exact", 0.998 / 0.25)
end)

for agents = 1, 3 do
    t.case(("it confirms the chains and the product of %d"):format(agents), function()
        local instance = ("courier.drn --agents %d "):format(agents)
        local value
        for _, solver in ipairs { "response", "autohit --init random --steps 30", "coorhit" } do
            value = t.json(("solve %s --output s.json --solver %s"):format(instance, solver)).value
            confirm("courier.drn --strategy s.json", value)
        end
        confirm(instance .. "--product", value)
        confirm(instance .. "--product --symmetric", value)
    end)
end

local function write_trip(kind, more)
    t.write("trip.prism", ([[%s
        module trip
            x : [0..2] init 0;
            [walk] x<2 -> 0.5:(x'=x+1) + 0.5:true;
            [ride] x=0 -> 0.2:(x'=2) + 0.8:true;
            [rest] x=2 -> true;
        endmodule
        label "goal" = x=2;
        %s]]):format(kind, more))
    return "trip.prism --checker " .. checker
end

local TIME = 'rewards "time" [walk] true : 3; [ride] true : 2; x=1 : 0.5; endrewards\n'

t.case("structures are numbered as in the source, unnamed and empty ones too", function()
    local built = write_trip("mdp", "rewards x<2 : 1.5; endrewards\n" .. TIME
        .. 'rewards "none" false : 1; endrewards rewards true : 10; endrewards')
    t.mssp("export " .. built .. " --reward time --output trip.tra")
    for reward, value in pairs { ["1"] = 6, ["2"] = 10, time = 10, none = 0, ["4"] = 40 } do
        t.near(t.json("solve trip.tra --reward " .. reward).value, value)
    end
    confirm("trip.tra --reward time", 10)
    confirm("trip.tra", 4)
end)

t.case("it confirms a timed profile, a timed coordinated strategy and its optimality", function()
    local instance, value = "trip.tra --agents 2 --reward time ", nil
    for _, solver in ipairs { "response", "coorhit" } do
        value = t.json(("solve %s--output s.json --solver %s"):format(instance, solver)).value
        confirm(instance .. "--strategy s.json", value)
    end
    confirm(instance .. "--product", value)
end)

t.case("a chain keeps each command's own duration, and its hash", function()
    t.write("own.tra", "3 7\n0 0 0.25\n0 1 0.25\n0 0 0.4\n0 2 0.1\n1 1 0.5\n1 2 0.5\n2 2 1\n")
    t.write("own.trew", "3 6\n0 0 3\n0 1 3\n0 0 0\n0 2 0\n1 1 3\n1 2 3\n")
    local value = t.json("solve own.tra --from 0 --to 2 --agents 2 --reward 1").value
    local hash = t.json("info " .. write_trip("dtmc", "")).hash
    local built = write_trip("dtmc", "rewards [walk] true : 3; endrewards")
    local answer = t.json("solve --agents 2 --reward 1 --output s.json " .. built)
    t.near(answer.value, value)
    t.contains(t.read("s.json"), hash)
    t.near(t.json("solve --exact --agents 2 --reward 1 " .. built).value, value)
end)

local function write_risk(outcomes)
    t.write("risk.prism", ([[mdp
        module risk x : [0..2]; [] x=0 -> %s; endmodule
        label "goal" = x=1;]]):format(outcomes))
    return "risk.prism --checker " .. checker
end

t.case("a tiny probability is kept", function()
    local built = write_risk("1-1e-16:(x'=1) + 1e-16:(x'=2)")
    t.equal(t.json("solve " .. built).status, "infinite")
end)

if checker == "prism" then
    t.case("what rounding leaves of a difference is not, in either engine", function()
        local built = write_risk("7/10:(x'=1) + 0.3:true + 1-0.7-0.3:(x'=2)")
        t.equal(t.json("info " .. built).states, 2)
        t.equal(t.json("info " .. built .. "-explicit").states, 2)
        built = write_risk("0.9:(x'=1) + 0.1:true + 1-0.9-0.1:(x'=2)")
        t.equal(t.json("info " .. built .. "-explicit").states, 2)
    end)
end

if checker == "prism" then
    t.case("a wide range stays with the symbolic engine where a block needs that", function()
        local wide = "module meter charge : [0..3000]; endmodule\n"
        local built = write_trip("mdp", wide .. "system trip ||| meter endsystem")
        t.near(t.json("solve " .. built).value, 4)
        t.write("start.prism", "mdp module m x : [0..1]; a : [0..3000]; b : [0..9000];\n"
            .. "[] x=0 -> (x'=1); endmodule init x=0 & a=0 & b=0 endinit")
        t.near(t.json("solve start.prism --to x=1 --checker " .. checker).value, 1)
    end)

    t.case("a reward that has no exact value costs no other", function()
        local built = write_trip("mdp", 'rewards "log" true : log(3, 2); endrewards\n' .. TIME)
        t.equal(t.json("solve " .. built .. " --exact --reward time").exact, "10")
    end)
end

t.case("a wide range with few reachable values is built", function()
    t.near(t.json(write_walk("x : [0..2]; charge : [0..1000000] init 900000;",
        "[boost] x=0 & charge>=400000 -> 0.5:(x'=2) + 0.5:(charge'=charge-400000);")).value, 2.5)
end)

t.case("a reward that is infinite somewhere spoils no more than it must", function()
    local built = write_trip("mdp", 'rewards "unreached" x<2 : 6/y; endrewards\n'
        .. 'rewards "here" [walk] true : 6/x; endrewards\n' .. TIME
        .. "module speed y : [0..2] init 2; endmodule")
    t.near(t.json("solve " .. built .. " --reward time").value, 10)
    t.near(t.json("solve " .. built .. " --reward unreached").value, 12)
    local _, errors = t.mssp("solve " .. built .. " --reward here", 1)
    assert(errors:find("finite") or errors:find('"inf"'), errors)
end)

t.case("a label that holds nowhere, and a variable that never changes, are there", function()
    t.write("still.prism", [[mdp
        const double p; const int a0 = 2; const int b0 = 3;
        global on : bool init true;
        module a x : [0..2]; k : [0..5] init a0; [] x=0 -> p:(x'=2) + (1-p):(x'=1); endmodule
        module b = a [x=y, k=m, a0=b0] endmodule
        label "goal" = x=1; label "crash" = x=2;]])
    local still = ("solve still.prism --const p=0 --checker %s "):format(checker)
    t.equal(t.json(still .. [[--prop 'Pmax=? [!"crash" U<=1 "goal"]']]).chance, 1)
    t.equal(t.json(still .. "--to 'x=1 & k=2 & m=3 & on'").value, 1)
end)

t.case("overlapping commands of a chain keep their durations, with a note", function()
    local built = write_trip("dtmc", TIME)
    local answer = t.json("solve " .. built .. " --reward time --deadline 2")
    t.near(answer.chance, 0.5 * 0.2)
    t.contains(table.concat(answer.notes), "each takes its own reward")
end)

t.case("a model's constants, formulas and first reward work in properties and flags", function()
    t.write("hops.prism", [[
        mdp
        const int K;
        const int last = K-1; // ; const int K = 9;
        formula done = hop>last;
        module packet
          hop : [0..K];
          [send] !done -> 0.5:(hop'=hop+1) + 0.5:true;
        endmodule
        rewards "z" [send] true : 3; endrewards
        rewards "a" [send] true : 5; endrewards
    ]])
    t.write("hops.props", "const int less; Rmin=? [ F done ]; R{2}min=? [ F hop=K-less ]")
    local hops = ("solve --checker %s --const K=3 hops.prism "):format(checker)
    t.near(t.json(hops .. "--from hop=last --to done").value, 2, 1e-9)
    local results = t.json(hops .. "hops.props --const less=2").results
    t.near(results[1].value, 18, 1e-9)
    t.near(results[2].value, 10, 1e-9)
end)

t.finish()
