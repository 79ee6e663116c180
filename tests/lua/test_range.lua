require "mssp" -- which makes its modules known
local range = require "mssp.sweep.range"
local t = require "testing"

local function values(spelled)
    return table.concat(range.values(spelled), " ")
end

t.case("a range is first:last or first:step:last, and keeps its last point", function()
    t.equal(values "1:4", "1 2 3 4")
    t.equal(values "-2:3:5", "-2 1 4")
    t.equal(values "2:2", "2")
    t.equal(values " 0.5 : 2.5 ", "0.5 1.5 2.5")
    t.equal(values "1.0:2.0", "1 2")
end)

t.case("steps do not drift", function()
    t.equal(values "0.1:0.2:0.9", "0.1 0.3 0.5 0.7 0.9")
    t.equal(values "0:.1:.3", "0 0.1 0.2 0.3")
    t.equal(values "1e-3:1E-3:3e-3", "0.001 0.002 0.003")
    t.equal(values "0:1/3:1", "0 1/3 2/3 1")
    for i, word in ipairs(range.values "0.001:0.001:0.999") do
        t.equal(word, (("0.%03d"):format(i):gsub("0+$", "")))
    end
end)

t.case("a list keeps its order, may hold ranges, and has each value once", function()
    t.equal(values "5,1:3,2.0,1/2,0.5", "5 1 2 3 1/2")
    t.equal(values "true,false", "true false")
end)

t.case("a malformed range says why", function()
    for spelled, reason in pairs {
        ["3:1"] = "is empty", ["1:0:3"] = "above 0", ["3:-1:1"] = "above 0",
        ["0.1:0.9"] = "a step of 1 is longer", ["1:9:10:2"] = "FIRST:STEP:LAST",
        ["1:"] = "FIRST:LAST", [":"] = "FIRST:LAST", ["1::3"] = "FIRST:LAST", ["1,,2"] = "missing",
        ["a:b"] = "'a' is no number", ["1:inf"] = "'inf' is no number", ["0:1/0"] = "no number",
        ["0x1:3"] = "no number", ["1:1000000"] = "1000000 values", ["1:1e400"] = "too many digits",
        ["0:1e-30:1"] = "too many digits", ["1:99999999999999999999"] = "too many digits",
        ["0e999:1"] = "too many digits",
    } do
        t.raises(reason, range.values, spelled)
    end
end)

t.finish()
