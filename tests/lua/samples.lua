-- One small model in every format, and what it takes to write archives.
local t = require "testing"

local samples = {}

samples.tra = "4 5 8\n0 0 1 0.25 sail\n0 0 2 0.75 sail\n0 1 0 0.9 row\n0 1 3 0.1 row\n"
    .. "1 0 3 1 dock\n2 0 0 0.5\n2 0 3 0.5\n3 0 3 1\n"
samples.lab = '0="init" 1="goal" 2="café"\n0: 0\n2: 2\n3: 1\n'
samples.sta = "(x,wet)\n0:(-2,false)\n1:(0,true)\n2:(1,true)\n3:(3,false)\n"
samples.value = 2 / 0.625

samples.drn = [[
// a comment
@type: MDP
@value_type: double
@parameters

@placeholders
$half : 1/2
@reward_models
time
@nr_states
4
@nr_choices
5
@model
state 0 [1] init
//[x=-2	& !wet]
	action sail [0]
		2 : 0.75
		1 : 1/4
	action row [0]
		0 : 0.9
		3 : 0.1
state 1 [1]
//[x=0	& ]
	action dock
		3 : 1
state 2 "café" [1]
//[x=1	& wet]
	action 0
		0 : $half
		3 : 0.25
		3 : 0.25
state 3 goal
//[x=3	& !wet]
	action __NOLABEL__
		3 : 1
]]

-- `files` alternates names and contents.
function samples.tar(files)
    local parts = {}
    for i = 1, #files, 2 do
        local size = #files[i + 1]
        local function header(checksum)
            return string.pack("c100c8c8c8c12c12c8c101c8c247", files[i], "0000644", "0", "0",
                ("%011o"):format(size), "0", checksum, "0", "ustar\00000", "")
        end
        local sum = 0
        for _, byte in ipairs { header((" "):rep(8)):byte(1, -1) } do
            sum = sum + byte
        end
        parts[#parts + 1] = header(("%06o\0 "):format(sum)) .. files[i + 1]
            .. ("\0"):rep(-size % 512)
    end
    return table.concat(parts) .. ("\0"):rep(1024)
end

function samples.array(format, ...)
    return string.pack("<" .. format:rep(select("#", ...)), ...)
end

samples.index = [[{"format-version": 1, "format-revision": 0,
"transition-system": {"time": "discrete", "#players": 1, "#states": 4, "#choices": 5,
  "#branches": 8, "#choice-actions": 4, "#observations": 0,
  "branch-probability-type": {"type": "double", "size": 64}},
"annotations": {"aps": {"goal": {}, "caf": {"alias": "café"}}, "rewards": {"time": {}}},
"valuations": {"states": {"classes": [{"variables": [
  {"name": "x", "type": {"type": "int", "size": 3}}, {"padding": 4},
  {"name": "wet", "type": {"type": "bool", "size": 1}}]}]}}}]]

-- `changes` replaces members, or removes them with false. The index comes last.
function samples.umb(changes)
    local array, files = samples.array, {}
    local members = {
        "state-to-choices.bin", array("I8", 0, 2, 3, 4, 5),
        "choice-to-branches.bin", array("I8", 0, 2, 4, 5, 7, 8),
        "branch-to-target.bin", array("I8", 1, 2, 0, 3, 3, 0, 3, 3),
        "branch-to-probability.bin", array("d", 0.25, 0.75, 0.9, 0.1, 1, 0.5, 0.5, 1),
        "state-is-initial.bin", array("I8", 1),
        "actions/choices/values.bin", array("I4", 1, 2, 3, 0, 0),
        "actions/choices/string-mapping.bin", array("I8", 0, 0, 4, 7, 11),
        "actions/choices/strings.bin", "sailrowdock",
        "annotations/aps/goal/states/values.bin", array("I8", 8),
        "annotations/aps/caf/states/values.bin", array("I8", 4),
        "valuations/states/valuations.bin", array("B", 6, 128, 129, 3),
        "index.json", samples.index,
    }
    for i = 1, #members, 2 do
        local changed = (changes or {})[members[i]]
        if changed ~= false then
            table.insert(files, members[i])
            table.insert(files, changed or members[i + 1])
        end
    end
    return samples.tar(files)
end

-- The text with the first occurrence of `old` replaced.
function samples.edit(text, old, new)
    local first, last = text:find(old, 1, true)
    assert(first, old)
    return text:sub(1, first - 1) .. new .. text:sub(last + 1)
end

function samples.packed(program, content)
    t.write("unpacked", content)
    assert(os.execute(program .. " <unpacked >packed"))
    return t.read("packed")
end

function samples.utf16(text, order, mark)
    local units = { mark and string.pack(order .. "I2", 0xFEFF) or "" }
    for _, code in utf8.codes(text) do
        units[#units + 1] = string.pack(order .. "I2", code)
    end
    return table.concat(units)
end

return samples
