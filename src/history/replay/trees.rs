//! The two trees as a run's events have made them so far, with the costs that their edges add up to.

use crate::planner::Tree;
use crate::space::NodeId;

#[derive(Clone, Copy, Default)]
pub struct Member {
    /// The node itself for a root.
    pub parent: NodeId,
    edge_cost: f64,
    pub cost: f64,
    /// Its cost when it last took a parent, which a rewiring above it leaves stale.
    pub first_cost: f64,
    /// The line of the file on which it last took another parent, or 0 if it never has.
    rewired_on: u32,
    pub depth: u32,
    /// Whether a mistake has been found in its branch, so that the costs below it say nothing new.
    pub is_in_doubt: bool,
    pub is_expanded: bool,
    /// The count of changes at which `cost`, `depth` and `is_in_doubt` were right.
    as_of: u32,
}

pub struct Trees {
    /// By tree and node. One that has left a tree stays here, for those that hang from it and are about to follow.
    members: [Vec<Member>; 2],
    is_member: [Vec<bool>; 2],
    has_been_member: [Vec<bool>; 2],
    changes: u32,
    /// The count of edges that have been followed towards a root.
    pub work: u64,
    branch: Vec<NodeId>,
}

impl Trees {
    pub fn new(nodes: usize) -> Self {
        let roots = Tree::BOTH.map(|tree| (0..nodes).map(|node| node == tree.root() as usize).collect::<Vec<_>>());
        let members = Tree::BOTH.map(|tree| vec![Member { parent: tree.root(), ..Member::default() }; nodes]);
        Self { members, has_been_member: roots.clone(), is_member: roots, changes: 0, work: 0, branch: Vec::new() }
    }

    /// Each tree is its root alone again.
    pub fn restart(&mut self) {
        let nodes = self.is_member[0].len();
        *self = Self { work: self.work + nodes as u64, ..Self::new(nodes) };
    }

    pub fn contains(&self, tree: Tree, node: NodeId) -> bool {
        self.is_member[tree as usize][node as usize]
    }

    /// `None` if the node is in both trees, or in neither.
    pub fn only_tree_of(&self, node: NodeId) -> Option<Tree> {
        Tree::BOTH.into_iter().find(|&tree| self.contains(tree, node) && !self.contains(tree.other(), node))
    }

    pub fn is_open(&self, tree: Tree, node: NodeId) -> bool {
        self.contains(tree, node) && !self.members[tree as usize][node as usize].is_expanded
    }

    /// A member's record, brought up to date.
    pub fn member(&mut self, tree: Tree, node: NodeId) -> Member {
        let members = &mut self.members[tree as usize];
        let mut at = node;
        while at != tree.root() && members[at as usize].as_of != self.changes {
            self.branch.push(at);
            at = members[at as usize].parent;
        }
        self.work += self.branch.len() as u64;
        while let Some(child) = self.branch.pop() {
            let parent = members[at as usize];
            let member = &mut members[child as usize];
            member.cost = parent.cost + member.edge_cost;
            member.depth = parent.depth + 1;
            member.is_in_doubt |= parent.is_in_doubt;
            member.as_of = self.changes;
            at = child;
        }
        members[node as usize]
    }

    /// Whether `node` would be its own ancestor if it took `parent`, which is a member.
    pub fn would_cycle(&mut self, tree: Tree, node: NodeId, parent: NodeId) -> bool {
        if !self.has_been_member[tree as usize][node as usize] {
            return false;
        }
        let mut at = parent;
        while at != node && at != tree.root() {
            at = self.members[tree as usize][at as usize].parent;
            self.work += 1;
        }
        at == node
    }

    /// The line of the latest rewiring on the branch from `node` to the root, and the node that it moved.
    pub fn latest_rewired(&mut self, tree: Tree, node: NodeId) -> (u32, NodeId) {
        let members = &self.members[tree as usize];
        self.work += u64::from(members[node as usize].depth);
        let branch = std::iter::successors(Some(node), |&at| (at != tree.root()).then(|| members[at as usize].parent));
        branch.map(|at| (members[at as usize].rewired_on, at)).max().unwrap_or_default()
    }

    /// It must close no cycle.
    pub fn attach(&mut self, tree: Tree, node: NodeId, parent: NodeId, edge_cost: f64, line: u32) {
        let above = self.member(tree, parent);
        let was_member = std::mem::replace(&mut self.has_been_member[tree as usize][node as usize], true);
        self.changes += u32::from(was_member);
        self.is_member[tree as usize][node as usize] = true;
        let member = &mut self.members[tree as usize][node as usize];
        let cost = above.cost + edge_cost;
        let is_in_doubt = member.is_in_doubt || above.is_in_doubt;
        let depth = above.depth + 1;
        member.rewired_on = if was_member { line } else { 0 };
        *member =
            Member { parent, edge_cost, cost, first_cost: cost, depth, is_in_doubt, as_of: self.changes, ..*member };
    }

    pub fn remove(&mut self, tree: Tree, node: NodeId) {
        self.is_member[tree as usize][node as usize] = false;
    }

    pub fn mark_expanded(&mut self, tree: Tree, node: NodeId) {
        self.members[tree as usize][node as usize].is_expanded = true;
    }

    /// Puts the node in doubt, with all that hang from it or ever will.
    pub fn doubt(&mut self, tree: Tree, node: NodeId) {
        self.changes += u32::from(self.has_been_member[tree as usize][node as usize]);
        self.members[tree as usize][node as usize].is_in_doubt = true;
    }
}
