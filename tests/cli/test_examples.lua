local t = require "testing"

local city = t.quote(t.city)

t.case("the example is the generator's city", function()
    t.mssp("generate city --length 20 --seed 12 --output city")
    for _, extension in ipairs { "tra", "lab", "sta" } do
        t.equal(t.read("city." .. extension), t.read(t.root .. "/examples/city." .. extension))
    end
end)

t.case("five agents gain visibly in it", function()
    local answer = t.json("solve " .. city .. " --agents 5")
    assert(answer.value < 0.98 * answer.baseline)
    t.contains(t.mssp("solve " .. city .. " --agents 5"), "fewer steps")
end)

t.case("the randomised rules of autohit are explained", function()
    t.contains(t.mssp("solve " .. city .. " --agents 2 --solver autohit --steps 20"), "arrive.")
end)

t.case("fleet.lua finds that each further agent helps", function()
    local output = t.mssp(("run %s %s 3"):format(t.quote(t.root .. "/examples/fleet.lua"), city))
    local values = {}
    for value in output:gmatch("\n +%d+ +%S+ +(%S+)") do
        values[#values + 1] = tonumber(value)
    end
    assert(#values == 3 and values[1] > values[2] and values[2] > values[3], output)
end)

t.case("the manual's script runs", function()
    local script = t.read(t.root .. "/docs/lua.md"):match("```lua\n(.-)```")
    t.write("manual.lua", (script:gsub('"examples/city.tra"', "...")))
    t.contains(t.mssp("run manual.lua " .. city), "Likeliest routes")
end)

t.finish()
