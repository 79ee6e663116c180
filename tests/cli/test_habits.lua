-- Help, and what is said to someone who types as for PRISM or Storm.
local t = require "testing"

t.fork("fork")

local function advice(arguments)
    local output, errors = t.mssp(arguments, 2)
    t.equal(output, "")
    return (errors:gsub("Try `mssp .*", ""):match("\n(.*)\n") or "")
end

t.case("a flag of PRISM or Storm, with one dash, or mistyped gets the right one", function()
    for given, meant in pairs {
        ["-const"] = "--const", ["--constants"] = "--const", ["-const=N=2"] = "--const",
        ["-pf"] = "--prop", ["-prop"] = "--prop", ["-exact"] = "--exact", ["-e"] = "--epsilon",
        ["--precision"] = "--epsilon", ["-timeout"] = "--time-limit", ["-horizon"] = "--horizon",
        ["--time_limit"] = "--time-limit", ["--agnets"] = "--agents", ["--dead"] = "--deadline",
    } do
        t.equal(advice("solve fork.tra " .. given), ("Did you mean '%s'?"):format(meant))
    end
    t.contains(advice("solve fork.tra -exportresults r.csv"), "--json > FILE")
    t.contains(advice("--prism fork.prism --prop x"), "`mssp solve MODEL`")
    t.contains(advice("fork.prism -pf x"), "`mssp solve MODEL`")
    t.contains(advice("run script.lua --size 3"), "Put -- before")
end)

t.case("nothing far-fetched is suggested", function()
    for _, flag in ipairs { "-q", "-zz", "--frobnicate", "-heuristic" } do
        t.equal(advice("solve fork.tra " .. flag), "")
    end
    t.equal(advice("solve fork.tra --map x,y"), "'--map' is an option of 'report'.")
    t.contains(advice("info fork.tra -pf x"), "'--prop' is an option of ")
    t.equal(advice("list"), "Did you mean 'store list'?")
end)

t.case("a negative number is its flag's value", function()
    t.refused("solve fork.tra --agents -1", 2, "not -1")
end)

t.case("a property in place of states points to --prop, before the model is read", function()
    local property = [['Rmin=? [F "goal"]']]
    for _, flag in ipairs { "--to", "--from", "--avoid", "--agent 0" } do
        t.contains(advice(("solve absent.prism %s %s"):format(flag, property)),
            "--prop " .. property)
    end
    for path, value in pairs { ['F "goal"'] = 2, ['F<=1 "goal"'] = 0.5, ["at!=1 U done"] = 0 } do
        local offered = advice("solve fork.tra --to " .. t.quote(path)):match("%-%-prop '.*")
        t.near(t.json("solve fork.tra --no-store " .. offered).value, value)
    end
end)

t.case("variables that are named like operators are still variables", function()
    t.fork("letters")
    t.write("letters.sta", "(F,U,P)\n0:(0,0,0)\n1:(0,0,0)\n2:(0,0,0)\n3:(0,0,0)\n4:(0,0,0)\n"
        .. "5:(1,1,1)\n")
    for _, states in ipairs { "F >= 1", "F<=3 & U > 0", "P>0 & U = 1" } do
        t.near(t.json("solve letters.tra --no-store --to " .. t.quote(states)).value, 2)
    end
end)

t.case("an empty set of targets is the first thing said, and is said once", function()
    for _, command in ipairs { "solve fork.tra --to 'at>9'", "values fork.tra --to 'at>9'",
        "solve fork.tra --prop 'Pmax=? [F at>9]'", "compare fork.tra --to 'at>9'",
        "report fork.tra --to 'at>9'", "export fork.tra --to 'at>9' --product --output p.drn",
        "export fork.tra --to 'at>9' --output p.csv" } do
        local output = t.mssp(command .. " --no-store")
        t.equal(output:match("[^\n]*"), "No state is a target of agent 1.")
        t.equal(select(2, output:gsub("No state is a target", "")), 1)
    end
    t.equal(t.mssp("import fork.tra --to 'at>9'"):match("[^\n]*"),
        "No state is a target of agent 1 in instance 1.")
    t.write("two.props", 'Pmax=? [F "goal"]\nPmax=? [F at>9]\n')
    t.equal(t.mssp("solve fork.tra two.props --no-store"):match("[^\n]*"),
        "No state is a target of agent 1 in property 2.")
    t.equal(t.json("solve fork.tra --agent 0 goal --agent 0 false --no-store").notes[1],
        "No state is a target of agent 2.")
end)

t.case("a stray word after the model is explained", function()
    t.refused([[solve fork.tra 'Rmin=? [F "goal"]']], 2, "A property goes to --prop")
    t.refused("solve m.prism --const K=3, p=0.7", 2, "no spaces between them")
    t.refused("solve m.prims --const K=3", 1, "No such file")
    t.contains(select(2, t.mssp("solve fork.tra --output s.svg")), "`mssp report` draws it")
end)

t.case("what mssp or PRISM prints can be pasted", function()
    local town = t.quote(t.root .. "/examples/town.tra")
    local typed = t.json(("solve %s --reward minutes --from 'x=2 & y=0 & !held'"):format(town))
    t.equal(t.json(([[solve %s --reward '"minutes"' --from '(x=2, y=0, held=false)']])
        :format(town)).instance, typed.instance)
    t.refused(("solve %s --from '(x, y)'"):format(town), 1, "closing bracket")
end)

t.case("a properties file serves figures and exports too", function()
    t.write("p.props", '"soon": Pmax=? [F<=2 "goal"];\n"mean": Tmin=? [F "goal"];\n')
    local solved = t.json("solve fork.tra p.props --prop soon --agents 2")
    local exported = t.json("export fork.tra p.props --prop soon --agents 2 --chain --output c.drn")
    t.equal({ exported.question, exported.chance }, { "deadline", solved.chance })
    t.mssp("report fork.tra p.props --prop mean --agents 1:2 --output f.csv")
    t.contains(t.read("f.csv"), "\n2,1.5,2,")
    t.equal(t.json("compare fork.tra p.props --prop 1").results[1].question, "deadline")
    t.refused("report fork.tra p.props", 2, "pick it with --prop")
end)

t.case("help is a command too", function()
    for _, command in ipairs { "", "solve", "store", "store list" } do
        t.equal(t.mssp("help " .. command), t.mssp(command .. " --help"))
    end
    t.contains(t.json("help solve").help, "--agents K")
    t.equal(advice("help slove"), "Did you mean 'solve'?")
end)

local function widest(output)
    local most = 0
    for line in output:gmatch("[^\r\n]+") do
        most = math.max(most, #line)
    end
    return most
end

local function unwrapped(output)
    return (output:gsub("%s+", " "))
end

t.case("help wraps between words at COLUMNS, and keeps whole what is pasted", function()
    for _, command in ipairs { "", "solve", "export", "generate city" } do
        local usual = unwrapped(t.mssp("help " .. command))
        for _, columns in ipairs { 50, 60 } do
            local output = t.mssp("help " .. command, 0, "COLUMNS=" .. columns)
            assert(widest(output) <= columns, output)
            t.equal(unwrapped(output), usual)
        end
    end
    t.contains(t.mssp("help solve", 0, "COLUMNS=56"), [['Rmin=? [F "goal"]']])
    t.equal(t.mssp("help solve", 0, "COLUMNS=wide"), t.mssp("help solve", 0, "COLUMNS="))
end)

t.case("the terminal's own width comes before COLUMNS", function()
    for _, columns in ipairs { 60, 120 } do
        local command = ("stty cols %d; COLUMNS=80 %s help solve"):format(columns,
            t.quote(t.program))
        assert(os.execute(("script -qec %s /dev/null </dev/null >terminal.txt"):format(
            t.quote(command))))
        local width = widest(t.read("terminal.txt"))
        assert(columns - 10 < width and width <= columns, width)
    end
end)

t.case("routes and notes wrap too, but files do not depend on the width", function()
    local town = t.quote(t.root .. "/examples/town.tra") .. " --agents 3 --no-store"
    local output = t.mssp("solve " .. town, 0, "COLUMNS=50")
    t.contains(output, "\nNote: ")
    assert(widest(output:match("\n\n.*")) <= 50, output)
    local function written(columns)
        t.mssp("report " .. town .. " --output page.html", 0, "COLUMNS=" .. columns)
        t.mssp(("run %s ."):format(t.quote(t.root .. "/lua/tools/manual.lua")), 0,
            "COLUMNS=" .. columns)
        return t.read("page.html"):match("<pre.-</pre>") .. t.read("mssp.1")
    end
    t.equal(written(40), written(200))
end)

t.finish()
