-- A test script runs in an empty folder, and gets the command and the source tree as arguments.
local testing = { program = arg[1], root = arg[2] }

testing.city = testing.root .. "/examples/city.tra"

local failures = 0

function testing.case(name, body)
    local passed, message = xpcall(body, debug.traceback)
    print((passed and "ok    " or "FAIL  ") .. name)
    if not passed then
        print(message)
        failures = failures + 1
    end
end

function testing.finish()
    assert(failures == 0, failures .. " failed")
end

local function show(value)
    if type(value) ~= "table" then
        return tostring(math.type(value) and math.tointeger(value) or value)
    end
    local parts = {}
    for key, item in pairs(value) do
        parts[#parts + 1] = key .. "=" .. show(item)
    end
    table.sort(parts)
    return "{" .. table.concat(parts, ", ") .. "}"
end

function testing.equal(got, expected)
    if got ~= expected and not (type(got) == "table" and show(got) == show(expected)) then
        error(("got %s, expected %s"):format(show(got), show(expected)), 2)
    end
end

function testing.near(got, expected, tolerance)
    if math.abs(got - expected) > (tolerance or 1e-8) or got ~= got then
        error(("got %.17g, expected %.17g"):format(got, expected), 2)
    end
end

function testing.contains(text, part)
    if not tostring(text):find(part, 1, true) then
        error(("expected '%s' in:\n%s"):format(part, text), 2)
    end
end

function testing.raises(part, action, ...)
    local finished, message = pcall(action, ...)
    assert(not finished, "nothing was raised")
    testing.contains(message, part)
end

function testing.fails(part, value, message)
    testing.equal(value, nil)
    testing.contains(message, part)
end

function testing.write(path, content)
    local file <close> = assert(io.open(path, "wb"))
    assert(file:write(content))
    return path
end

function testing.read(path)
    local file <close> = io.open(path, "rb")
    return file and file:read("a")
end

-- From state 0, "safe" takes 2 steps, and "risky" 1 or 4 with equal chances. One agent is best off
-- with 2 steps; of two, one should take each way, for 1.5.
function testing.fork(stem, labels)
    testing.write(stem .. ".lab", labels or '0="init" 1="goal"\n0: 0\n5: 1\n')
    testing.write(stem .. ".sta", "(at,done)\n0:(0,false)\n1:(1,false)\n2:(2,false)\n"
        .. "3:(3,false)\n4:(4,false)\n5:(5,true)\n")
    return testing.write(stem .. ".tra", "6 7 8\n0 0 1 1 safe\n0 1 2 0.5 risky\n0 1 5 0.5 risky\n"
        .. "1 0 5 1 walk\n2 0 3 1 walk\n3 0 4 1 walk\n4 0 5 1 walk\n5 0 5 1 rest\n")
end

function testing.quote(word)
    return "'" .. word:gsub("'", [['\'']]) .. "'"
end

-- Runs `mssp` with arguments as a shell would read them, checks the exit status (0 by default),
-- and returns standard output and standard error.
function testing.mssp(arguments, status, environment)
    local _, _, code = os.execute(("%s %s %s >stdout.txt 2>stderr.txt"):format(
        environment or "", testing.quote(testing.program), arguments))
    local errors = testing.read("stderr.txt")
    if code ~= (status or 0) or errors:find("Sanitizer") then
        error(("mssp %s: exit status %d\n%s"):format(arguments, code, errors), 2)
    end
    return testing.read("stdout.txt"), errors
end

-- Runs `mssp ... --json`, and returns the one object that it printed, and standard error.
function testing.json(arguments, status, environment)
    local output, errors = testing.mssp(arguments .. " --json", status, environment)
    local answer, after, message = require("dkjson").decode(output)
    assert(answer, message)
    testing.equal(output:sub(1, 1) .. output:sub(after), "{\n")
    return answer, errors
end

function testing.refused(arguments, status, part)
    local output, errors = testing.mssp(arguments, status)
    testing.equal(output, "")
    testing.contains(errors, part)
end

return testing
