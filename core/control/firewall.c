// SPDX-License-Identifier: GPL-2.0
/* A tc action that goes before the mirred which sends a device's downloads to an ifb.
 * That redirect alone would take three things from a firewall:
 *
 * - The device's ingress chains.  They come after tc, and a packet that is back from an
 *   ifb skips both.  So they run here.  Flowtables share their hook and do not, since
 *   they would forward the packet past the ifb.
 * - A "notrack" or a zone set in those chains, which mirred erases.  Such a packet is
 *   redirected here.
 * - The egress chains of the device that it is forwarded to, which the ifb tells it to
 *   skip.  A hook at prerouting takes that back.
 */
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/netfilter_netdev.h>
#include <linux/uaccess.h>
#include <net/act_api.h>
#include <net/pkt_cls.h>
#include <net/rtnetlink.h>
#ifdef CONFIG_NETFILTER_INGRESS
#include <net/netfilter/nf_flow_table.h>
#endif

#include "../../sch_pdrr.h"
#include "firewall.h"

/* It need only differ from every other action's.  The kernel's own count up from 1. */
#define FIREWALL_ID	(TCA_ID_MAX - 'p')

struct firewall {
	struct tc_action common;
	int ifb;			/* an ifindex */
};

struct firewall_net {
	struct tc_action_net actions;	/* first: the core takes the whole for this */
	unsigned int users;		/* of return_hooks; under users_lock */
};

static struct tc_action_ops firewall_ops;

#ifdef CONFIG_NETFILTER_INGRESS
/* Before Linux 6.16 a flowtable's hook has no type, like that of any unknown module.  But
 * only a flowtable's private data leads back to the hook.  Another's may be no pointer.
 */
static bool is_flowtable(const struct nf_hook_ops *ops)
{
	const struct nf_flowtable *table = ops->priv;
	const struct nf_flowtable_type *type;
	nf_hookfn *hook;

	return ops->hook_ops_type != NF_HOOK_OP_NF_TABLES && virt_addr_valid(table) &&
	       !get_kernel_nofault(type, &table->type) &&
	       !get_kernel_nofault(hook, &type->hook) && hook == ops->hook;
}

/* The inet family's ingress chains are in the same list, and take the same state. */
static int run_ingress_hooks(struct sk_buff *skb)
{
	const struct nf_hook_entries *entries = rcu_dereference(skb->dev->nf_hooks_ingress);
	unsigned int i, verdict = NF_ACCEPT;
	struct nf_hook_state state;
	struct nf_hook_ops **ops;
	char cb[sizeof(skb->cb)];

	if (!entries)
		return TC_ACT_PIPE;
	ops = nf_hook_entries_get_hook_ops(entries);
	nf_hook_state_init(&state, NF_NETDEV_INGRESS, NFPROTO_NETDEV, skb->dev, NULL, NULL,
			   dev_net(skb->dev), NULL);

	/* Hooks expect tc to be done: the cb is theirs, and what they send meets egress chains. */
	memcpy(cb, skb->cb, sizeof(cb));
	nf_skip_egress(skb, false);
	for (i = 0; i < entries->num_hook_entries && verdict == NF_ACCEPT; i++)
		if (!is_flowtable(READ_ONCE(ops[i])))
			verdict = nf_hook_entry_hookfn(&entries->hooks[i], skb, &state) &
				  NF_VERDICT_MASK;
	if (verdict == NF_STOLEN)
		return TC_ACT_CONSUMED;
	nf_skip_egress(skb, true);
	memcpy(skb->cb, cb, sizeof(cb));

	/* NF_QUEUE drops too: at this hook a packet has no way back from user space. */
	return verdict == NF_ACCEPT ? TC_ACT_PIPE : TC_ACT_SHOT;
}
#else
static int run_ingress_hooks(struct sk_buff *skb)
{
	return TC_ACT_PIPE;
}
#endif

static int redirect_with_state(struct sk_buff *skb, int ifindex)
{
	struct net_device *ifb = dev_get_by_index_rcu(dev_net(skb->dev), ifindex);

	if (!ifb || !ifb->rtnl_link_ops || strcmp(ifb->rtnl_link_ops->kind, "ifb"))
		return TC_ACT_PIPE;
	skb_push_rcsum(skb, skb->mac_len);
	skb_set_redirected(skb, true);
	skb->dev = ifb;
	dev_queue_xmit(skb);
	return TC_ACT_CONSUMED;
}

static int firewall_act(struct sk_buff *skb, const struct tc_action *a, struct tcf_result *res)
{
	struct firewall *firewall = (struct firewall *)a;
	unsigned long nfct = skb_get_nfct(skb);
	int verdict;

	/* Elsewhere the hooks do not apply, and a qdisc could not give up the packet. */
	if (!skb_at_tc_ingress(skb))
		return TC_ACT_PIPE;
	tcf_action_update_bstats(&firewall->common, skb);
	verdict = run_ingress_hooks(skb);
	if (verdict == TC_ACT_SHOT)
		tcf_action_inc_drop_qstats(&firewall->common);
	if (verdict == TC_ACT_PIPE && skb_get_nfct(skb) != nfct)
		return redirect_with_state(skb, firewall->ifb);
	return verdict;
}

#ifdef CONFIG_NETFILTER_EGRESS
static DEFINE_MUTEX(users_lock);

/* A packet that has not been through an ifb has the flag clear by now. */
static unsigned int meet_egress_chains(void *priv, struct sk_buff *skb,
				       const struct nf_hook_state *state)
{
	nf_skip_egress(skb, false);
	return NF_ACCEPT;
}

/* Prerouting has the same number in each family. */
#define RETURN_HOOK(family) {							\
	.hook = meet_egress_chains, .pf = family, .hooknum = NF_INET_PRE_ROUTING,	\
	.priority = INT_MIN,							\
}

static const struct nf_hook_ops return_hooks[] = {
	RETURN_HOOK(NFPROTO_IPV4),
	RETURN_HOOK(NFPROTO_IPV6),
#ifdef CONFIG_NETFILTER_FAMILY_BRIDGE
	RETURN_HOOK(NFPROTO_BRIDGE),
#endif
};

/* Only a namespace that has the action pays for the hooks. */
static int get_return_hooks(struct net *net)
{
	struct firewall_net *fn = net_generic(net, firewall_ops.net_id);
	int err = 0;

	mutex_lock(&users_lock);
	if (!fn->users)
		err = nf_register_net_hooks(net, return_hooks, ARRAY_SIZE(return_hooks));
	fn->users += !err;
	mutex_unlock(&users_lock);
	return err;
}

static void put_return_hooks(struct net *net)
{
	struct firewall_net *fn = net_generic(net, firewall_ops.net_id);

	mutex_lock(&users_lock);
	if (!--fn->users)
		nf_unregister_net_hooks(net, return_hooks, ARRAY_SIZE(return_hooks));
	mutex_unlock(&users_lock);
}
#else
static int get_return_hooks(struct net *net)
{
	return 0;
}

static void put_return_hooks(struct net *net)
{
}
#endif

static const struct nla_policy firewall_policy[TCA_PDRR_FIREWALL_MAX + 1] = {
	[TCA_PDRR_FIREWALL_IFB] = NLA_POLICY_MIN(NLA_S32, 1),
};

/* Each command makes a new action; none is shared or changed. */
static int firewall_init(struct net *net, struct nlattr *nla, struct nlattr *est,
			 struct tc_action **a, struct tcf_proto *tp, u32 flags,
			 struct netlink_ext_ack *extack)
{
	struct firewall_net *fn = net_generic(net, firewall_ops.net_id);
	bool bind = flags & TCA_ACT_FLAGS_BIND;
	struct nlattr *tb[TCA_PDRR_FIREWALL_MAX + 1] = {};
	u32 index = 0;
	int err;

	err = nla ? nla_parse_nested(tb, TCA_PDRR_FIREWALL_MAX, nla, firewall_policy, extack) : 0;
	if (err)
		return err;
	if (!tb[TCA_PDRR_FIREWALL_IFB]) {
		NL_SET_ERR_MSG_MOD(extack, "The action needs the index of an ifb");
		return -EINVAL;
	}
	err = get_return_hooks(net);
	if (err)
		return err;
	err = tcf_idr_check_alloc(&fn->actions, &index, a, bind);
	if (err)
		goto hooks;
	err = tcf_idr_create_from_flags(&fn->actions, index, est, a, &firewall_ops, bind, flags);
	if (err)
		goto index;
	(*a)->tcfa_action = TC_ACT_PIPE;
	((struct firewall *)*a)->ifb = nla_get_s32(tb[TCA_PDRR_FIREWALL_IFB]);
	return ACT_P_CREATED;

index:
	tcf_idr_cleanup(&fn->actions, index);
hooks:
	put_return_hooks(net);
	return err;
}

static void firewall_cleanup(struct tc_action *a)
{
	put_return_hooks(a->idrinfo->net);
}

static int firewall_dump(struct sk_buff *skb, struct tc_action *a, int bind, int ref)
{
	struct tc_pdrr_firewall parms = {
		.index	 = a->tcfa_index,
		.action	 = a->tcfa_action,
		.refcnt	 = refcount_read(&a->tcfa_refcnt) - ref,
		.bindcnt = atomic_read(&a->tcfa_bindcnt) - bind,
	};

	if (nla_put(skb, TCA_PDRR_FIREWALL_PARMS, sizeof(parms), &parms) ||
	    nla_put_s32(skb, TCA_PDRR_FIREWALL_IFB, ((struct firewall *)a)->ifb))
		return -EMSGSIZE;
	return skb->len;
}

static struct tc_action_ops firewall_ops = {
	.kind		= TC_PDRR_FIREWALL,
	.id		= FIREWALL_ID,
	.size		= sizeof(struct firewall),
	.act		= firewall_act,
	.init		= firewall_init,
	.cleanup	= firewall_cleanup,
	.dump		= firewall_dump,
	.owner		= THIS_MODULE,
};

static int __net_init firewall_net_init(struct net *net)
{
	struct firewall_net *fn = net_generic(net, firewall_ops.net_id);

	return tc_action_net_init(net, &fn->actions, &firewall_ops);
}

static void __net_exit firewall_net_exit(struct list_head *nets)
{
	tc_action_net_exit(nets, firewall_ops.net_id);
}

static struct pernet_operations firewall_net_ops = {
	.id		= &firewall_ops.net_id,
	.size		= sizeof(struct firewall_net),
	.init		= firewall_net_init,
	.exit_batch	= firewall_net_exit,
};

int pdrr_firewall_register(void)
{
	return tcf_register_action(&firewall_ops, &firewall_net_ops);
}

void pdrr_firewall_unregister(void)
{
	tcf_unregister_action(&firewall_ops, &firewall_net_ops);
}

/* What kernels ask for from 6.9 on, and before */
MODULE_ALIAS("net-act-" TC_PDRR_FIREWALL);
MODULE_ALIAS("act_" TC_PDRR_FIREWALL);
