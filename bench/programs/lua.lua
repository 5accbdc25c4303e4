-- A mix of everyday Lua: objects, closures, tables, strings, patterns, coroutines, errors and the compiler.
-- It prints one line for each part, and never depends on the order of a hash table.
local seed = 1

local function random_below(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function word()
  return ("w%x"):format(1000 + random_below(1 + random_below(9000)))
end

local function generate(count, make)
  local items = {}
  for i = 1, count do items[i] = make(i) end
  return items
end

local function objects()
  local Node = {}
  Node.__index = Node
  function Node.new(key) return setmetatable({key = key}, Node) end
  function Node:insert(key)
    local side = key < self.key and "left" or "right"
    if self[side] then self[side]:insert(key) else self[side] = Node.new(key) end
  end
  function Node:height()
    return 1 + math.max(self.left and self.left:height() or 0, self.right and self.right:height() or 0)
  end
  return table.concat(generate(8, function()
    local root = Node.new(500000)
    for _ = 1, 10000 do root:insert(random_below(1000000)) end
    return root:height()
  end), " ")
end

local function particles()
  local all = generate(500, function() return {x = random_below(100), y = random_below(100), dx = 0, dy = 0} end)
  for _ = 1, 1500 do
    for _, each in ipairs(all) do
      local distance = math.sqrt(each.x * each.x + each.y * each.y) + 1
      each.dx, each.dy = each.dx - each.x / distance, each.dy - each.y / distance
      each.x, each.y = each.x + each.dx / 8, each.y + each.dy / 8
    end
  end
  return ("%.3f"):format(all[1].x)
end

local function sorting()
  local records = generate(40000, function(i) return {id = i, name = word()} end)
  table.sort(records, function(a, b) return a.name < b.name or a.name == b.name and a.id < b.id end)
  return records[20000].id
end

local function strings()
  local text = table.concat(generate(150000, word), " ")
  local counts, distinct = {}, 0
  for item in text:gmatch("%w+") do counts[item] = (counts[item] or 0) + 1 end
  for _ in pairs(counts) do distinct = distinct + 1 end
  local shouted, changes = text:gsub("(%a)(%d+)", function(letter, digits) return digits .. letter:upper() end)
  return distinct + #shouted + changes
end

local function coroutines()
  local function mapped(source, change)
    return coroutine.wrap(function()
      for value in source do coroutine.yield(change(value)) end
    end)
  end
  local sum = 0
  for job = 1, 1000 do
    local stream = coroutine.wrap(function() for i = 1, 100 do coroutine.yield(i) end end)
    for stage = 1, 3 do stream = mapped(stream, function(value) return value * stage + job end) end
    for value in stream do sum = sum + value end
    if not pcall(error, {job = job}) then sum = sum + 1 end
  end
  return sum
end

local function configuration()
  local source = "return {" .. table.concat(generate(3000, function(i)
    return ("{id = %d, name = %q, scale = function(x) return x * %d end}"):format(i, word(), random_below(99))
  end), ",\n") .. "}"
  local sum = 0
  for round = 1, 12 do
    for _, entry in ipairs(assert(load(source))()) do sum = sum + entry.scale(round) + #entry.name end
  end
  return sum
end

for _, part in ipairs({objects, particles, sorting, strings, coroutines, configuration}) do print(part()) end
