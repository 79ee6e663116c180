require "mssp"
local json = require "mssp.json"
local t = require "testing"

t.case("doubles read back unchanged", function()
    math.randomseed(1)
    for _ = 1, 1000 do
        local number = math.random() * 10 ^ math.random(-300, 300)
        t.equal(tonumber(json.encode(number)), number)
    end
    t.equal(json.encode({ 0.1, 3, math.huge }), "[0.1, 3, null]")
end)

t.case("any bytes give valid text", function()
    t.equal(json.encode('a"\\\n\255é'), '"a\\"\\\\\\u000a\u{FFFD}é"')
end)

t.case("tables become sorted objects or lists", function()
    t.equal(json.encode({ b = {}, a = true }), '{"a": true, "b": []}')
    t.equal(json.encode({}), "{}")
    local loop = {}
    loop[1] = loop
    t.raises("contains itself", json.encode, loop)
end)

t.finish()
